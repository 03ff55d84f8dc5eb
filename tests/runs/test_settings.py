import pytest

from distmorph import DistmorphError
from distmorph.runs.configure import parse_assignments, read_config, resolve


def test_yaml_flags_and_python_give_the_same_tree(tmp_path):
    (tmp_path / "c.yaml").write_text("model: nested\nchains: 2\ndata:\n  weighting: log\n")
    from_flags = resolve(parse_assignments(["chains=2", "data.weighting=log"]))
    assert from_flags == resolve(read_config(tmp_path / "c.yaml"))
    assert from_flags == resolve({"chains": 2, "data": {"weighting": "log"}})
    assert from_flags == resolve(from_flags.model_dump(mode="json"))
    assert from_flags != resolve({})


def test_a_suffix_that_yaml_reads_as_true_is_explained():
    with pytest.raises(DistmorphError, match=r"model\.suffixes = \[True\].*list of text"):
        resolve(parse_assignments(["model=multinomial", "model.suffixes=[on]"]))


def test_later_layers_win_leaf_by_leaf():
    data = resolve({"data": {"min_count": 2, "weighting": "log"}}, {"data.min_count": 3}).data
    assert (data.min_count, data.weighting) == (3, "log")


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("data.wieghting=log", "Did you mean 'data.weighting'"),
        ("min_count=2", "Did you mean 'data.min_count'"),
        ("model.smothing=2", "Did you mean 'model.smoothing'"),
        ("model=nestd", "no model 'nestd'"),
        ("chains=0", "chains = 0: should be greater than or equal to 1"),
        ("chains=yes", "chains = True"),
        ("model.discount=1.5", "model.discount = 1.5"),
        ("schedule.start=.nan", "schedule.start"),
        ("schedule.kind=points", "go together"),
        ("schedule.points=[[0.5, 2], [0.2, 1]]", "must rise"),
        ("schedule.start=[2, -1]", "schedule.start = -1"),
        ("data.encoding=klingon", "not a known text encoding"),
        ("tracking.uri=./mlruns", "sqlite"),
        ("sweeps", "KEY=VALUE"),
        ("sweeps=[", "not a valid YAML value"),
    ],
)
def test_a_bad_setting_is_named(assignment, message):
    with pytest.raises(DistmorphError, match=message):
        resolve(parse_assignments([assignment]))


@pytest.mark.parametrize(
    ("text", "message"), [("a: 1\n b: 2\n", "line 2"), ("- 1\n", "key: value")]
)
def test_a_bad_config_file_is_named(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(DistmorphError, match=f"c.yaml.*{message}"):
        read_config(tmp_path / "c.yaml")
