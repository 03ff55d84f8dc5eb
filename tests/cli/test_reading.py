import csv
import io
import json
import subprocess

import distmorph
from tests.formats.reading import save
from tests.support import assert_refused, cli, quick_train, start_cli

SHEET = 'English,Kiswahili,Note\nchild,mtoto,"one, small"\n,,\nbooks,vitabu,=1+1\n'


def test_inspect_shows_the_reading_its_warnings_and_the_analyses(tmp_path):
    path = save(tmp_path, "text", "\\tx watoto wanasoma watoto\n\\mb wa-toto wa-na-soma wa-toto\n")
    found = json.loads(cli("inspect", path, "--json").stdout)
    assert (found["format"], found["words"], found["tokens"]) == ("toolbox", 2, 3)
    assert found["first_words"][0] == {"word": "watoto", "count": 2}
    assert "too small" in found["warnings"][0]
    assert "wa·na·soma" in cli("inspect", path).stdout
    assert_refused(cli("inspect", path, "--set", "data.field=lx"), "data.field=tx")


def test_segment_reads_a_sheet_as_the_run_did_and_can_keep_it(tmp_path):
    sheet, other = (save(tmp_path, name, SHEET) for name in ("sheet.csv", "other.csv"))
    run = quick_train(sheet, tmp_path / "run", model="mdl", settings={"data.columns": "English"})

    def words(*arguments, **options):
        lines = cli("segment", run.path, *arguments, **options).stdout.splitlines()
        return [line.split("\t")[0] for line in lines]

    assert words(other) == ["child", "books"]
    assert words(sheet, "--set", "data.columns=Kiswahili") == ["mtoto", "vitabu"]
    assert words(stdin="kiti\n") == ["kiti"]
    output = cli("segment", run.path, sheet, "--csv", "--keep-columns").stdout
    rows = list(csv.reader(io.StringIO(output.removeprefix("\ufeff"))))
    assert [row[:3] for row in rows] == list(csv.reader(io.StringIO(SHEET.replace("=", "'="))))
    assert [rows[0][3], rows[3][3]] == ["morphs", " ".join(run.model.segment("books"))]


def test_segment_answers_each_word_as_it_comes(finished):
    with start_cli("segment", finished.path, stdin=subprocess.PIPE) as process:
        for word in ("working", "days"):
            print(word, file=process.stdin, flush=True)
            assert process.stdout.readline().split() == [word, *finished.model.segment(word)]


def test_a_run_is_not_scored_on_its_own_labels(tmp_path, caplog):
    settings = {"data.annotations": str(save(tmp_path, "labels", "cats\tcat s\n"))}
    run = quick_train(["dogs", "dog"], tmp_path / "run", model="mdl", settings=settings)
    assert distmorph.evaluate({"cats": ["cat", "s"], "dogs": ["dog", "s"]}, run)["words"] == 1
    assert "own labels" in caplog.text
