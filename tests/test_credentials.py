"""A secret in a URI reaches its server, and nothing else. `test_cluster.py` has Ray's part."""

import json
import os
import uuid
from contextlib import chdir

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from typer.main import get_command

import distmorph
from distmorph import credentials
from distmorph.cli.commands import app
from distmorph.credentials import redact, take_credentials, with_credentials
from distmorph.runs.settings import FILE_SETTINGS
from distmorph.storage.folder import Folder
from tests.leaks import MARK, SECRETS, leaks_in
from tests.storage.servers import Proxy, downloaded, object_store
from tests.support import cli, free_port, toy_language
from tests.tracking.server import Server

FORMS = [
    ("s3://KEY:{}@bucket/a b?region=x", "s3://bucket/a b?region=x"),
    ("https://me@work.org:{}@host:5000/mlflow", "https://host:5000/mlflow"),
    ("https://{}@host", "https://host"),
    ("postgresql+psycopg2://me:{}@host/db", "postgresql+psycopg2://host/db"),
    ("mysql://host/db?ssl=1&password={}", "mysql://host/db?ssl=1"),
    ("abfs://box@account.net/a?sv=1&sig={}", "abfs://box@account.net/a?sv=1"),
]


@pytest.fixture(autouse=True)
def keyring(monkeypatch):
    monkeypatch.setattr(credentials, "_keyring", {})


@given(secret=SECRETS, form=st.sampled_from(FORMS), before=st.sampled_from(["", "--set=a.b="]))
def test_a_secret_is_taken_out_and_can_be_put_back(secret, form, before):
    whole, bare = form[0].format(secret), form[1]
    assert take_credentials({"key": [before + whole]}) == {"key": [before + bare]}
    assert with_credentials(bare) == whole
    assert MARK not in redact(f"Cannot open '{whole}'.")


@pytest.mark.parametrize("secret", ["a/b+c", "12/b", "p@ss", "a:b"])
def test_a_secret_need_not_be_escaped(secret):
    listed = take_credentials(f"inputs=[s3://KEY:{secret}@bucket/a, s3://bucket/b]")
    assert listed == "inputs=[s3://bucket/a, s3://bucket/b]"
    assert with_credentials("s3://bucket/a") == f"s3://KEY:{secret}@bucket/a"


@pytest.mark.parametrize(
    "text", ["hdfs://host:8020/tx@A.eaf", "s3://bucket/a:b@c", "sqlite:///a:b@c.db", "a:b@c"]
)
def test_other_at_signs_stay(text):
    assert take_credentials(text) == text


def test_credentials_serve_only_below_their_own_uri_and_on_its_own_server():
    take_credentials(["s3://A:a@bucket/in", "s3://B:b@bucket/in/special"])
    assert with_credentials("s3://bucket/in/x") == "s3://A:a@bucket/in/x"
    assert with_credentials("s3://bucket/in/special/x") == "s3://B:b@bucket/in/special/x"
    for other in ("s3://bucket/inner", "s3://bucket", "s3://bucket/in?endpoint_override=other"):
        assert with_credentials(other) == other


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    """A store whose prefix `private` needs the key of the URIs, and MLflow behind a password."""
    tracker = Server(tmp_path_factory.mktemp("mlflow"))
    tracker.start()
    try:
        with (
            object_store() as (store, variables),
            Proxy(tracker.port) as door,
            pytest.MonkeyPatch.context() as patch,
        ):
            for name, value in variables.items():
                patch.setenv(name, value)
            store.logins, door.logins = {"private": "Credential=KEY/"}, {"/api": "Basic "}
            yield door, tracker
    finally:
        tracker.stop()


def store_inputs(root, tracking_uri):
    analyses = list(toy_language().items())
    gold = "".join(f"{word}\t{' '.join(morphs)}\n" for word, morphs in analyses[:200])
    seeds = "".join(
        f"{stem}\t{stem}{ending}\t{slot}\n"
        for stem in ("bad", "kol", "mut")
        for ending, slot in (("is", "N;PL"), ("en", "N;GEN"))
    )
    common = {"chains": 1, "sweeps": 2, "tracking.uri": tracking_uri}
    files = {
        "words": "".join(f"{word}\n" for word, _ in analyses[:200]),
        "fewer": "".join(f"{word}\n" for word, _ in analyses[:150]),
        "gold": gold,
        "labels": "".join(gold.splitlines(keepends=True)[:9]),
        "pairs": f"{analyses[0][0]}\t{analyses[1][0]} [a]\n",
        "seeds": seeds,
        "lemmas": "zap\n",
        "config": json.dumps(common | {"model": "mdl"}),
        "grid": json.dumps(
            common
            | {"model": "mdl", "parameters": {"root": None}}
            | {"grid": {"data.inputs": [f"{root}/words", "${root}/fewer"]}}
        ),
        "broken": f"gold: [{root}/gold\n",
    }
    folder = Folder(take_credentials(root))
    for name, text in files.items():
        folder.write(f"{name}", text.encode())


def commands_with(root, tracking_uri, nowhere):
    """Each command with the exit status that it must have. `{}` stands for the root's URI."""
    lines = {
        "inspect {}/words": 0,
        "count {}/words {}/fewer --out {}/out/counts": 0,
        f"count {{}}/words --out {{}}/out/job --address {nowhere}": 2,
        "stats {}/words --segmentation {}/gold --plot {}/out/plot.svg": 0,
        "train {}/words --config {}/config --gold {}/gold --out {}/out/run "
        "--set data.annotations={}/labels --set tuning.gold={}/labels --set tuning.search=[alpha] "
        f"--tracking-uri {tracking_uri}": 0,
        "train --model paradigms --set model.seeds={}/seeds --set model.lemmas={}/lemmas "
        "--set data.inputs=[{}/words,{}/fewer] --chains 1 --sweeps 1": 0,
        "train {}/words --model forest --sweeps 1 --chains 1 --tracking-uri none --out forest": 0,
        f"train {{}}/words --ray-address {nowhere.replace('http', 'ray')}": 2,
        "train {}/words --config {}/broken": 2,
        f"resume {{}}/out/run --sweeps 60 --tracking-uri {tracking_uri}": 0,
        "run {}/grid --param root={} --out grid": 0,
        f"submit {{}}/grid --param root={{}} --out {{}}/out/job --address {nowhere}": 2,
        "gloss {}/gold --examples {}/labels --out {}/out/glossed --save {}/out/glosser "
        "--set tracking.uri=none": 0,
        "gloss {}/gold --model {}/out/glosser --out {}/out/again": 0,
        "train {}/words --model lexicon --set model.examples={}/labels --sweeps 1 "
        "--tracking-uri none": 0,
        "status {}/out/run": 0,
        "status {}/out/run {}/extra": 2,
        "segment {}/out/run {}/words --out {}/out/cut": 0,
        "evaluate {}/gold {}/out/run --metric accuracy --counts {}/words": 0,
        "evaluate {}/gold {}/gold --metric pairs --gold-pairs {}/pairs "
        "--predicted-pairs {}/pairs": 0,
        "evaluate {}/seeds {}/seeds --metric forms --seeds {}/seeds": 2,
        "paradigms forest --trees {}/out/trees.json": 0,
        "paradigms {}/out/run": 2,
        "inflect {}/out/run {}/lemmas": 2,
        "analyse {}/out/run {}/words": 2,
        "suggest {}/out/run": 0,
        "learn {}/out/run {}/labels --out {}/out/learned": 0,
        "review {}/out/run --labels {}/answers": 2,
        "export {}/out/run --format morfessor --out {}/out/model.segm": 0,
        "report {}/out/run": 0,
        "ui {}/out/run": 2,
    }
    return {tuple(line.replace("{}", root).split()): status for line, status in lines.items()}


def test_the_search_for_leaks_covers_every_command_and_setting():
    commands = commands_with("URI", "URI", "URI")
    assert {command[0] for command in commands} == set(get_command(app).commands)
    given = {argument.partition("=")[0].strip("-") for line in commands for argument in line}
    assert set(FILE_SETTINGS) <= given


@settings(max_examples=1, phases=[Phase.generate])  # each takes a minute
@given(secret=SECRETS.filter(lambda secret: "%" in secret))
def test_no_command_stores_or_prints_a_secret(servers, tmp_path_factory, secret):
    (door, tracker), here = servers, tmp_path_factory.mktemp("here")
    prefix = f"bucket/private/{uuid.uuid4().hex}"
    root, tracking_uri = f"s3://KEY:{secret}@{prefix}", door.url.replace("//", f"//me:{secret}@")
    store_inputs(root, tracking_uri)
    nowhere = f"http://me:{secret}@127.0.0.1:{free_port()}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", tracking_uri)
        for command, status in commands_with(root, tracking_uri, nowhere).items():
            result = cli(*command, cwd=here)
            assert MARK not in result.stdout + result.stderr, command
            assert result.returncode == status, (command, result.stderr)
            assert "ACCESS_DENIED" not in result.stderr, command
            assert command[0] == "report" or "MLflow" not in result.stderr, command
    downloaded(f"s3://{prefix}/out", here / "stored")
    assert len(list(tracker.folder.rglob("summary.json"))) == 4
    assert leaks_in(here, tracker.folder) == []


def test_the_functions_take_secrets_out_too(servers, tmp_path):
    root = f"s3://KEY:{MARK}@bucket/private/functions"
    store_inputs(root, "none")

    def forgotten(function, *arguments, **options):
        credentials._keyring.clear()  # so that each call must bring its own
        return function(*arguments, **options)

    with chdir(tmp_path):
        options = {"config": f"{root}/config", "settings": {"data.annotations": f"{root}/labels"}}
        run = forgotten(
            distmorph.train, f"{root}/words", f"{root}/run", gold=f"{root}/gold", **options
        )
    assert MARK not in repr(run) + os.fspath(run) + json.dumps(run.summary)
    assert forgotten(distmorph.resume, f"{root}/run").summary["status"] == "finished"
    assert forgotten(
        distmorph.evaluate, f"{root}/gold", [f"{root}/run"], "accuracy", counts=f"{root}/words"
    )
    assert forgotten(
        distmorph.gloss, f"{root}/gold", f"{root}/run/glossed", examples=f"{root}/labels"
    )
    distmorph.load(f"{root}/run").learn(f"{root}/gold").save(f"{root}/run/learned")
    assert leaks_in(downloaded(run.path, tmp_path / "copy")) == []
