import csv
import gzip
import io
import subprocess
from itertools import accumulate, pairwise

import pytest
import regex
from hypothesis import example, given, settings
from hypothesis import strategies as st
from tokenizers import Tokenizer

import distmorph
from distmorph.exports.formats import export
from distmorph.exports.tokenizer import tokenizer_json
from distmorph.formats.lists.builtin import builtin_counts
from tests.support import COMMAND, cli, quick_train, start_cli, toy_language

GOLD = toy_language()
WORD = next(word for word, morphs in GOLD.items() if morphs[1:] == ["ify"])
STEM = GOLD[WORD][0]
PIECES = [WORD, WORD.upper(), *" \n\t\r.@-'1▁é\u0301", "@@ ", "<0x41>", "<unk>", "x" * 70]
TEXTS = st.text(st.characters(codec="utf-8")) | st.lists(st.sampled_from(PIECES)).map("".join)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return quick_train(list(GOLD), tmp_path_factory.mktemp("toy"), sweeps=40)


@pytest.fixture(scope="module")
def tokenizer(run, tmp_path_factory):
    file = str(tmp_path_factory.mktemp("export") / "tokenizer.json")
    export(run.path, "tokenizers", file, 400)
    return Tokenizer.from_file(file)


@pytest.fixture(scope="module")
def with_special_tokens(run, tmp_path_factory):
    from transformers import AutoTokenizer

    folder = tmp_path_factory.mktemp("transformers")
    export(run.path, "transformers", str(folder), 800, ["eos=</s>", "pad=[PAD]", "<image>"])
    return Tokenizer.from_file(str(folder / "tokenizer.json")), AutoTokenizer.from_pretrained(
        folder
    )


@given(TEXTS)
def test_removing_the_markers_gives_the_text_back(run, text):
    assert run.model.segment_text(text).replace("@@ ", "") == text


def test_text_keeps_its_case_spacing_and_addresses(run):
    text = f"“{WORD.title()},”\t {WORD}!\r\nhttp://x.org/{WORD}"
    expected = f"“{STEM.title()}|ify,”\t {STEM}|ify!\r\nhttp://x.org/{WORD}"
    assert run.model.segment_text(text, "|") == expected
    assert run.model.stem_text(f"{WORD}, {WORD}.") == f"{STEM}, {STEM}."
    with pytest.raises(distmorph.DistmorphError, match="Choose another"):
        run.model.segment_text("a | b", "|")


def test_the_command_keeps_every_byte_and_counts_overlong_tokens(run):
    data = f"\ufeff{WORD} é é é\r\n{WORD * 9}\r\n".encode() + b"\xff a"
    command = [*COMMAND, "segment", run.path, "--text"]
    result = subprocess.run(command, input=gzip.compress(data), capture_output=True, check=True)
    assert result.stdout == data.replace(b"ify", b"@@ ify", 1)
    assert b"passed through whole: 1" in result.stderr


def test_a_line_is_answered_before_the_next_arrives(run):
    with start_cli("segment", run.path, "--text", "--marker=+", stdin=subprocess.PIPE) as process:
        print(WORD, file=process.stdin, flush=True)
        assert process.stdout.readline() == f"{STEM}+ify\n"


def test_nested_gives_roles_and_ranks(run):
    assert run.model.roles(WORD) == [(STEM, "stem"), ("ify", "suffix")]
    ranked = run.model.nbest(f"{WORD}-a", 5)
    assert ranked[0][0] == [STEM, "ify", "-", "a"]
    assert len({tuple(morphs) for morphs, _ in ranked if "-" in morphs}) == 5
    assert [cost for _, cost in ranked] == sorted(cost for _, cost in ranked)


def test_a_formula_stays_text_in_csv(run):
    output = cli("segment", run.path, "--csv", "--stems", stdin=f"=SUM(A1)\n{WORD}\n").stdout
    first, second = csv.reader(io.StringIO(output.removeprefix("\ufeff")))
    assert (first[0], second) == ("'=SUM(A1)", [WORD, STEM])


@given(TEXTS)
def test_the_tokenizer_decodes_any_text_to_itself(tokenizer, text):
    assert tokenizer.decode(tokenizer.encode(text).ids) == text


@settings(max_examples=400)
@given(st.lists(TEXTS | st.sampled_from(["</s>", "[PAD]", "<image>", " ", "▁"])).map("".join))
@example(f"the {WORD}</s> sail")
@example("[PAD] rowing")
def test_a_text_with_special_tokens_decodes_to_itself(with_special_tokens, text):
    plain, auto = with_special_tokens
    assert plain.decode(plain.encode(text).ids, skip_special_tokens=False) == text
    assert auto.decode(auto.encode(text)) == text


def test_neither_a_capital_nor_a_special_token_costs_a_word_more(with_special_tokens):
    tokenizer, _ = with_special_tokens
    encoding = tokenizer.encode(f"{WORD.title()}</s> {WORD}")
    assert encoding.tokens == [f" {STEM.title()}", "ify", "</s>", f" {STEM}", "ify"]
    assert tokenizer.decode(encoding.ids) == f"{WORD.title()} {WORD}"


def test_a_turkish_piece_gets_its_own_capital():
    content = tokenizer_json(["ilk", "ışık"], [1, 1], 400, is_turkic=True)
    tokens = Tokenizer.from_str(content.decode()).encode("İlk Işık").tokens
    assert tokens == [" İlk", " Işık"]


def test_the_tokenizer_has_the_size_and_the_morphs(tokenizer):
    assert tokenizer.decode([399])
    assert max(tokenizer.encode(" ".join(GOLD)).ids) < 400
    assert [tokenizer.decode([piece]) for piece in tokenizer.encode(WORD).ids] == [STEM, "ify"]


def test_auto_tokenizer_loads_the_folder_with_its_special_tokens(run, tmp_path):
    from transformers import AutoTokenizer

    export(run.path, "transformers", str(tmp_path), 400, ["eos=</s>", "pad=[PAD]", "<image>"])
    loaded = AutoTokenizer.from_pretrained(tmp_path)
    assert (loaded.eos_token, len(loaded)) == ("</s>", 400)
    ids = loaded([f"{WORD}<image></s>", "é"], padding=True)["input_ids"]
    assert loaded.convert_ids_to_tokens(ids[0]) == [f" {STEM}", "ify", "<image>", "</s>"]
    assert loaded.decode(ids[1], skip_special_tokens=True) == "é"


def test_no_piece_splits_a_cluster_of_the_vocabulary(tmp_path):
    words = builtin_counts("wordfreq:hi:1500")
    run = quick_train(words, tmp_path / "run", model="mdl", settings={"data.cut_vowel_signs": True})
    export(run.path, "tokenizers", str(tmp_path / "hindi.json"), 3000)
    hindi = Tokenizer.from_file(str(tmp_path / "hindi.json"))
    clusters = [regex.findall(r"\X", word) for word in words]
    for first, second in pairwise(clusters):
        word = "".join(first[:2] + second[1:])  # mostly unseen
        ends = set(accumulate(map(len, hindi.encode(word).tokens), initial=-1))
        if set(clusters := regex.findall(r"\X", word)) <= set(first + second):
            assert ends <= {-1, 0, *accumulate(map(len, clusters))}, word


def test_a_long_text_is_marked_as_its_lines_are(finished):
    lines = [" walking  cats,\r\n", "\n", "@@ re-opened \udcff\tthings \n", "é walked"] * 30_000
    marked = {line: finished.model.segment_text(line + " ") for line in set(lines)}
    assert finished.model.segment_text(" ".join(lines) + " ") == "".join(map(marked.get, lines))
