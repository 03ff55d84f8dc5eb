import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from distmorph.kernels.generator import new_generator
from distmorph.models.paradigms import log_linear, mixture
from distmorph.models.paradigms.edits import align
from distmorph.words.cells import Row, slot_of
from tests.models.paradigms.languages import changing, rows_of, sampler_of


@pytest.fixture(scope="module")
def sampler():
    rows = rows_of(changing, 40)
    counts = {row.form: 1 + i % 7 for i, row in enumerate(rows) if " " not in row.form and i % 5}
    sampler = sampler_of(rows[:45] + [Row(row.lemma, "", "") for row in rows], counts)
    sampler.sweep(1.0, new_generator(0))
    return sampler


def assert_gradient(loss, at):
    _, gradient = loss(at)
    for direction in np.random.default_rng(0).normal(size=(4, len(at))):
        slope = (loss(at + 1e-6 * direction)[0] - loss(at - 1e-6 * direction)[0]) / 2e-6
        assert slope == pytest.approx(gradient @ direction, rel=1e-5)


@given(st.text("abc ", min_size=1, max_size=7), st.text("abc ", min_size=1, max_size=7))
def test_an_aligned_script_gives_the_form(lemma, form):
    assert align([(lemma, form)])[0].apply(lemma) == form


@pytest.mark.parametrize("lemma", ["pakan", "a", "an", "likitakatan", "ŝöñ x"])
def test_the_forms_of_a_cell_sum_to_one(sampler, lemma):
    strings = sampler.parts[0].strings
    lattice = strings.lattice([lemma])
    cells = lattice.forms(strings.chances(lattice), 0, 0)
    assert [sum(forms.values()) for forms in cells] == pytest.approx([1, 1, 1])


def test_the_string_models_gradient_matches_finite_differences(sampler):
    part, rng = sampler.parts[0], np.random.default_rng(1)
    is_seated = mixture.seated_cells(sampler.corpus, sampler.state)
    assert (is_seated & part.is_open).sum() > 20
    choices = part.strings.choices(part.lattice, part.matches.rows)
    likelihood = part.likelihood(is_seated, rng.random((len(part.lemmas), 3)))
    at = rng.normal(size=sum(3 * len(own.keys) for own in choices)) / 10
    assert_gradient(lambda flat: log_linear.loss(flat, choices, likelihood), at)


def test_the_slot_weights_gradient_matches_finite_differences(sampler):
    is_seated = mixture.seated_cells(sampler.corpus, sampler.state)
    data = mixture.slot_data(sampler.corpus, sampler.state, is_seated, 0)
    features = mixture.slot_features([slot_of(name) for name in ("A;X", "A;Y", "B;Y")])
    at = np.random.default_rng(2).normal(size=1 + features.shape[1])
    assert_gradient(lambda values: mixture.slot_loss(values, features, *data), at)
