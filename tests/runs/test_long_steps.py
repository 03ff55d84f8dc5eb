"""The steps before and after sampling are checked beforehand, and can be stopped and resumed."""

import signal

import pytest

import distmorph
from distmorph.runs.finishing import decoding
from distmorph.runs.trials import tuning
from tests.support import outcome, quick_train


def interrupt_in_third_call(monkeypatch, module, name):
    """Gives the list of the calls."""
    calls, function = [], getattr(module, name)

    def counted(*arguments, **named):
        calls.append(arguments)
        if len(calls) == 3:
            signal.raise_signal(signal.SIGTERM)
        return function(*arguments, **named)

    monkeypatch.setattr(module, name, counted)
    return calls


def test_decoding_goes_on_from_its_last_part(finished, english, tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "WORDS_A_PART", 150)
    calls = interrupt_in_third_call(monkeypatch, decoding, "_lines")
    with pytest.raises(KeyboardInterrupt):
        quick_train(english, tmp_path)
    assert len(calls) == 3
    assert outcome(distmorph.resume(tmp_path)) == outcome(finished)
    assert len(calls) == 10
    assert not (tmp_path / decoding.DECODING).exists()


def test_tuning_goes_on_from_its_last_trial(english, tmp_path, monkeypatch):
    options = {"model": "mdl", "chains": 1, "settings": {"tuning.lexicon_size": 600}}
    calm = quick_train(english, tmp_path / "calm", **options)
    calls = interrupt_in_third_call(monkeypatch, tuning, "_train")
    with pytest.raises(KeyboardInterrupt, match="while tuning"):
        quick_train(english, tmp_path / "run", **options)
    again = quick_train(english, tmp_path / "run", **options)
    assert len(calls) == len(calm.summary["tuning"]["trials"]) > 3
    assert (outcome(again), again.summary["tuning"]) == (outcome(calm), calm.summary["tuning"])


def test_a_slurm_jobs_memory_limit_counts(english, tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "200")
    with pytest.raises(
        distmorph.DistmorphError, match=r"would need about 0\.3 GB, and the machine has 0\.2"
    ):
        quick_train(english, tmp_path / "run")
    assert not (tmp_path / "run").exists()
