import json
import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import QUICK_FLAGS, assert_refused, cli, outcome, start_cli


def test_train_reads_standard_input_and_has_the_defaults_of_the_api(finished, english, tmp_path):
    result = cli("train", "-", *QUICK_FLAGS, stdin=english.read_text(), cwd=tmp_path)
    (run,) = (tmp_path / "runs").iterdir()
    assert outcome(run) == outcome(finished)
    word, morphs = result.stdout.splitlines()[0].split()
    assert morphs.split("·") == finished.model.segment(word)
    assert f"runs/{run.name}/segmentations.tsv" in result.stdout
    assert "sweep 20/20" in result.stderr
    assert "\x1b" not in result.stderr


def test_a_terminal_gets_a_bar_with_the_time_left(english, tmp_path):
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    with start_cli(
        "train", english, "--out", tmp_path, *QUICK_FLAGS, stderr=terminal, env=environment
    ):
        os.close(terminal)
        shown = b""
        while b" left" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert "━" in shown.decode(errors="ignore")


def test_segment_prints_a_line_for_each_line(finished, tmp_path):
    model = shutil.copy(Path(finished, "model.arrow"), tmp_path)
    words = ["working", "", "Überworkings", "a", "working"]
    lines = cli("segment", model, "--probabilities", stdin="\n".join(words)).stdout.splitlines()
    assert lines.pop(1) == words.pop(1)
    for line, word in zip(lines, words, strict=True):
        first, morphs, probabilities = line.split("\t")
        assert (first, morphs.split()) == (word, finished.model.segment(word))
        expected = pytest.approx(finished.model.probabilities(word), abs=0.001)
        assert [float(p) for p in probabilities.split()] == expected
    assert cli("segment", model).stdout == ""


def test_evaluate_prints_an_object_for_each_prediction(tmp_path):
    (tmp_path / "gold").write_text("cats\tcat:cat_N s:+PL\n")
    (tmp_path / "whole").write_text("cats\tcats\n")
    result = cli("evaluate", "gold", "gold", "whole", "--json", cwd=tmp_path)
    assert [json.loads(line)["f1"] for line in result.stdout.splitlines()] == [1, 0]
    assert "1.0000" in cli("evaluate", "gold", "whole", cwd=tmp_path).stdout


def test_status_describes_a_run(finished):
    assert "finished: nested, 1,500 words, 20 of 20 sweeps" in cli("status", finished.path).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["train", "absent.txt"], "absent.txt: No such file"),
        (["train", "bad.txt"], "bad.txt, line 2: the count is negative"),
        (["train"], "no input"),
        (["train", "good.txt", "--set", "data.mincount=2"], "data.min_count"),
        (["train", "good.txt", "--chains", "0"], "chains = 0"),
        (["train", "good.txt", "--gold", "bad.txt"], "bad.txt, line 1"),
        (["train", "good.txt", "--out", "good.txt"], "Cannot write"),
        (["resume", "absent"], "holds no run"),
        (["status", "."], "holds no run"),
        (["segment", "absent"], "absent: No such file"),
        (["evaluate", "good.txt", "good.txt", "--metric", "f"], "no metric 'f'"),
        (["ui"], "There is no"),
    ],
)
def test_a_mistake_gets_one_message_and_leaves_nothing(tmp_path, arguments, message):
    (tmp_path / "good.txt").write_text("a\n")
    (tmp_path / "bad.txt").write_text("1 a\n-1 b\n")
    result = cli(*arguments, cwd=tmp_path)
    assert_refused(result, message)
    assert len(result.stderr.splitlines()) == 1
    assert sorted(os.listdir(tmp_path)) == ["bad.txt", "good.txt"]


def test_a_folder_that_holds_a_run_is_refused(finished, english):
    before = outcome(finished)
    assert_refused(cli("train", english, "--out", finished.path), "already holds a run")
    assert outcome(finished) == before


def test_heavy_libraries_are_imported_only_where_needed(finished):
    def imported(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "distmorph", *arguments]
        errors = subprocess.run(command, input=b"cats", capture_output=True, check=True).stderr
        return {line.rpartition("|")[2].strip() for line in errors.decode().splitlines()}

    assert not imported("--help") & {"numpy", "numba", "pyarrow", "ray", "mlflow"}
    assert imported("segment", finished.path) & {"pyarrow", "ray", "mlflow"} == {"pyarrow"}
