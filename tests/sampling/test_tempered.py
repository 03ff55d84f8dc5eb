import numpy as np
import pytest

import distmorph
from distmorph.execution.host import Host
from distmorph.models.nested import Nested
from distmorph.sampling.chains import Chains, SamplingPlan
from distmorph.sampling.ladder import Ladder
from distmorph.sampling.schedule import Schedule
from distmorph.sampling.tempered import TemperedChains
from tests.models.enumeration import TOLERANCE, distance, posterior
from tests.models.nested import reference
from tests.support import facts, packed, quick_train, trace
from tests.tracking.store import assert_mirrored, mlflow_runs


def cold_visits(words, model, sweeps, rungs, hottest):
    """The states of the cold rung, and their exact distribution."""
    training, host = packed(words), Host()
    schedule, warm_up = Schedule(kind="constant", length=sweeps), 200
    plan = SamplingPlan(
        model,
        training.words,
        facts(training),
        0,
        1,
        schedule,
        warm_up,
        rungs,
        hottest,
        warm_up,
    )
    chains = (TemperedChains if rungs > 1 else Chains)(plan, host)
    chains.start({}, {})
    chains.advance(0, warm_up)
    spellings, visits = reference.spellings(training.words), []
    for done in range(warm_up, warm_up + sweeps):
        chains.advance(done, done + 1)
        sampler = host.replicas[chains.leader(0)].sampler
        visits.append(reference.state_of(spellings, sampler.save()))
    log_joints = {
        state: reference.generate(state, training.words.weights, sampler.parameters).log_joint
        for state in reference.states(spellings)
    }
    return visits, posterior(log_joints, 1.0)


def test_the_cold_rung_is_exact_and_is_not_if_every_swap_is_accepted(monkeypatch):
    model = Nested(concentration=1.0, morph_concentration=0.5, refit_every=50, refit_rate=0.01)
    assert distance(*cold_visits({"aa": 1, "ab": 1}, model, 8000, 3, 4.0)) < TOLERANCE
    monkeypatch.setattr(Ladder, "acceptances", lambda *_: [1.0, 1.0])
    visits = cold_visits({"aa": 1, "ab": 1}, model, 2000, 3, 4.0)
    assert distance(*visits) > 2 * TOLERANCE


def test_tempering_visits_separated_modes_where_a_plain_chain_does_not():
    # Frequent words that share a letter can hand it to another part only all together.
    words = {"ab": 5, "cb": 5, "db": 5}
    model = Nested(concentration=0.3, morph_concentration=10, refit_every=0)

    def error(sweeps, rungs):
        visits, exact = cold_visits(words, model, sweeps, rungs, 8.0)
        modes = {}
        for state, probability in exact.items():
            modes[mode_of(state)] = modes.get(mode_of(state), 0) + probability
        assert sorted(modes.values())[-2] > 0.1
        return distance([mode_of(state) for state in visits], modes)

    def mode_of(state):
        return tuple((len(prefixes), len(suffixes)) for prefixes, _, suffixes in state)

    assert error(3000, rungs=4) < 0.07
    assert error(12_000, rungs=1) > 0.2


def test_swaps_go_to_the_summary_and_to_mlflow(english, tmp_path):
    settings = {"tempering.rungs": 3}
    run = quick_train(english, tmp_path / "run", settings=settings, tracking_uri=None)
    for ladder in run.summary["tempering"]:
        assert ladder["barrier"] == pytest.approx(2 - sum(ladder["swap_rates"]))
        assert np.all(np.diff(ladder["temperatures"]) > 0)
    rows = trace(run)
    assert len(rows) == 2 * 3 * 20
    assert len({row["replica"] for row in rows if row["rung"] == 0}) > 2
    uri = f"sqlite:///{tmp_path}/mlflow.db"
    assert_mirrored(run, uri, ("log_joint", "barrier", "round_trips", "swap_rate_1"))
    assert {"barrier", "round_trips"} < mlflow_runs(run, uri)[1].data.metrics.keys()


def test_a_ladder_that_is_too_wide_gets_a_warning(english, tmp_path, caplog):
    quick_train(english, tmp_path, settings={"tempering": {"rungs": 2, "max_temperature": 3}})
    assert "Swaps hardly happen" in caplog.text


def test_tempering_with_shards_is_refused_before_any_work(tmp_path):
    with pytest.raises(distmorph.DistmorphError, match="shards are approximate"):
        quick_train("absent.txt", tmp_path / "run", shards=2, settings={"tempering.rungs": 2})
    assert not (tmp_path / "run").exists()
