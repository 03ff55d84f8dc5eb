import json
import os
import signal
from pathlib import Path

import pytest
import yaml
from pyarrow import csv, parquet

from distmorph import DistmorphError
from distmorph.experiments.grid import parse_experiment
from distmorph.experiments.results import check_columns
from distmorph.experiments.running import COLUMNS, checked_cells
from distmorph.runs.configure import read_config, resolve
from distmorph.runs.services import Services
from tests.support import assert_refused, cli, outcome, quick_train, start_cli, wait_for

CONFIGS = sorted(Path(__file__).parents[2].glob("configs/**/*.yaml"))


def write(folder, english, **config):
    (folder / "gold").write_text("working\twork ing\ndays\tday s\n")
    common = {"parameters": {"words": str(english)}, "data.inputs": "${words}", "gold": "gold"}
    (folder / "study.yaml").write_text(yaml.safe_dump(common | config, sort_keys=False))


def finished_runs(out):
    summaries = {path: path.read_text() for path in out.glob("*/summary.json")}
    return {
        path: text for path, text in summaries.items() if json.loads(text)["status"] == "finished"
    }


def results(out):
    return parquet.read_table(out / "results.parquet").drop_columns("seconds").to_pylist()


def test_a_killed_grid_repeats_no_finished_run_and_gives_the_same_table(english, tmp_path):
    from mlflow import MlflowClient

    models = {"search": {"model": "mdl"}, "sampler": {"chains": 2, "sweeps": 150}}
    figure = {"file": "f.png", "x": "seed", "y": "log_joint", "lines": ["kind"]}
    study = {"grid": {"seed": [0, 1, 2], "kind": models}, "figures": [figure]}
    write(tmp_path, english, **study)
    out = tmp_path / "runs/study"
    with start_cli("run", "study.yaml", cwd=tmp_path) as process:
        wait_for(lambda: len(finished_runs(out)) >= 2)
        process.kill()
    before = finished_runs(out)
    assert len(before) < 6
    write(tmp_path, english, **study, execution={"executor": "ray"})
    with start_cli("run", "study.yaml", cwd=tmp_path) as process:
        last = out / "seed=2,kind=sampler/summary.json"
        wait_for(lambda: last.exists() and json.loads(last.read_text())["workers"])
        os.kill(json.loads(last.read_text())["workers"][0]["pid"], signal.SIGKILL)
        output, errors = process.communicate(timeout=200)
    assert process.returncode == 0, errors
    assert "A Ray worker died" in errors
    assert before.items() < finished_runs(out).items()
    assert output.count("finished") == len(csv.read_csv(out / "results.csv")) == 6
    assert (out / "f.png").read_bytes().startswith(b"\x89PNG")

    client = MlflowClient(f"sqlite:///{tmp_path}/runs/mlflow.db")
    runs = client.search_runs([client.get_experiment_by_name("study").experiment_id])
    assert [run.info.status for run in runs] == ["FINISHED"] * (6 + 3 * 2 + 3)

    placement = {"execution.executor": "local", "tracking.uri": "none"}
    write(tmp_path, english, grid={"seed": [0, 1, 2], "kind": models}, **placement)
    assert cli("run", "study.yaml", "--out", "calm", cwd=tmp_path).returncode == 0
    assert results(tmp_path / "calm") == results(out)
    alone = quick_train(english, tmp_path / "alone", seed=2, sweeps=150, gold=tmp_path / "gold")
    assert outcome(out / "seed=2,kind=sampler") == outcome(alone)


def test_runs_share_a_reading_unless_they_read_otherwise(tmp_path):
    (tmp_path / "words.tsv").write_text("form\tlemma\nwalks\twalk\nwent\tgo\n")
    common = {"data.inputs": str(tmp_path / "words.tsv"), "data.columns": "form"}
    with Services() as services:
        forms = services.read_files(resolve(common))
        assert services.read_files(resolve(common, {"data.min_count": 2})) is forms
        lemmas = services.read_files(resolve(common, {"data.columns": "lemma"}))
    assert forms.words.words.to_pylist() == ["walks", "went"]
    assert lemmas.words.words.to_pylist() == ["walk", "go"]


def test_one_failed_run_does_not_stop_the_others(english, tmp_path):
    placement = {"execution.executor": "local", "tracking.uri": "none", "model": "mdl"}
    write(tmp_path, english, grid={"data.min_count": [10**12, 1]}, **placement)
    result = cli("run", "study.yaml", cwd=tmp_path)
    assert result.returncode == 1
    assert "No word reaches" in result.stderr
    assert [row["status"] for row in results(tmp_path / "runs/study")] == ["failed", "finished"]
    assert_refused(cli("run", "study.yaml", "--param", "words=absent", cwd=tmp_path), "absent")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"grid": {"sede": [1]}}, "Did you mean 'seed'"),
        ({"grid": {"seed": [1, -1]}}, "at {'seed': -1}"),
        ({"grid": {"seed": 3}}, "must be a list"),
        ({"grid": {"seed": []}}, "must be a list"),
        ({"grid": {"seed": [1, 1]}}, "repeats"),
        ({"grid": []}, "maps each axis"),
        ({"grid": {"model": ["mdl", "nested"], "model.alpha": [2]}}, "Unknown setting"),
        ({"grid": {"execution.workers": [1, 2]}}, "share one cluster"),
        ({"grid": {"gold": ["absent"]}}, "Cannot read absent"),
        ({"grid": {"gold": ["${where}"]}}, "--param where=VALUE"),
        ({"grid": {"seed": [1]}, "figures": [{"file": "a.png", "x": "seed", "y": "f2"}]}, "'f2'"),
        (
            {"grid": {"seed": [1]}, "figures": [{"file": "../a.png", "x": "seed", "y": "f1"}]},
            "file",
        ),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(config, message):
    with pytest.raises(DistmorphError, match=message):
        checked_cells(parse_experiment({"data.inputs": "wordfreq:en"} | config, {}))


@pytest.mark.parametrize("path", [p for p in CONFIGS if p.stem != "cluster"], ids=lambda p: p.stem)
def test_the_ready_configs_are_valid_and_survive_submission(path):
    config = read_config(path)
    experiment = parse_experiment(
        config, {x: "somewhere" for x, usual in config["parameters"].items() if usual is None}
    )
    cells = experiment.cells()
    assert cells or resolve(experiment.common).data.inputs
    check_columns(experiment.figures, [*(axis for cell in cells for axis in cell.labels), *COLUMNS])
    shipped = yaml.safe_load(yaml.safe_dump(experiment.to_config(), sort_keys=False))
    assert parse_experiment(shipped, {}).cells() == cells
