import json
import resource
import shutil
from pathlib import Path

import pyarrow as pa
import pytest

import distmorph
from tests.support import assert_refused, checkpoints, cli, outcome


@pytest.fixture(scope="module")
def extended(finished, tmp_path_factory):
    """The outcome of 40 sweeps."""
    run = shutil.copytree(finished, tmp_path_factory.mktemp("extended") / "run")
    return outcome(distmorph.resume(run, sweeps=40))


@pytest.fixture
def run(finished, tmp_path):
    """With checkpoints at sweeps 20 and 30."""
    return Path(distmorph.resume(shutil.copytree(finished, tmp_path / "run"), sweeps=30))


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("replica-1.arrow", flip_a_bit),
        ("replica-0.arrow", Path.unlink),
        ("trace.arrow", lambda path: path.write_bytes(b"")),
        ("manifest.json", lambda path: path.write_text('{"format_v')),
        ("manifest.json", lambda path: path.write_text('{"format_version": 1}')),
    ],
)
def test_a_damaged_checkpoint_falls_back_to_the_one_before(run, extended, caplog, name, damage):
    damage(run / "checkpoints" / "000030" / name)
    assert outcome(distmorph.resume(run, sweeps=40)) == extended
    assert name in caplog.text
    assert "checkpoint at sweep 20" in caplog.text
    assert checkpoints(run) == [20, 40]


def test_with_no_whole_checkpoint_the_run_starts_again(run, extended, caplog):
    for replica in run.glob("checkpoints/*/replica-0.arrow"):
        flip_a_bit(replica)
    assert outcome(distmorph.resume(run, sweeps=40)) == extended
    assert "the first sweep" in caplog.text


def test_a_failed_write_leaves_the_last_checkpoint_whole(run, extended):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    result = cli("resume", run, "--sweeps", 40, preexec_fn=limit_files)
    assert_refused(result, "Cannot write", "replica-0.arrow", "continues from sweep 30")
    assert sorted(path.name for path in run.glob("checkpoints/*")) == ["000020", "000030"]
    assert outcome(distmorph.resume(run)) == extended


@pytest.mark.parametrize("name", ["summary.json", "checkpoints/000030/manifest.json"])
def test_a_run_of_a_newer_format_is_refused_untouched(run, name):
    (run / name).write_text(
        json.dumps(json.loads((run / name).read_text()) | {"format_version": 9})
    )
    before = {path: path.read_bytes() for path in run.rglob("*.*")}
    assert_refused(cli("resume", run, "--sweeps", 40), name, "format version 9", "Upgrade")
    assert {path: path.read_bytes() for path in run.rglob("*.*")} == before


def test_a_model_of_a_newer_format_is_refused(tmp_path):
    table = pa.table({"x": [1]}).replace_schema_metadata({"distmorph": '{"format_version": 9}'})
    with pa.ipc.new_file(tmp_path / "model.arrow", table.schema) as writer:
        writer.write_table(table)
    with pytest.raises(distmorph.DistmorphError, match="format version 9"):
        distmorph.load(tmp_path / "model.arrow")


@pytest.mark.parametrize(
    "name", ["corpus.arrow", "config.yaml", "checkpoints/000020/replica-0.arrow"]
)
def test_another_file_is_not_taken_for_a_model(finished, name):
    with pytest.raises(distmorph.DistmorphError, match=name):
        distmorph.load(Path(finished, name))
