"""`scripts/mutate` takes minutes. This only checks that its mutations still fit the code."""

import importlib.util


def test_each_mutation_changes_the_code_and_names_tests_that_exist(pytestconfig):
    root = pytestconfig.rootpath
    found = importlib.util.spec_from_file_location("mutate", root / "scripts/mutate.py")
    found.loader.exec_module(script := importlib.util.module_from_spec(found))
    for mutation in script.MUTATIONS.values():
        changed = mutation.apply(root / "distmorph")
        compile(changed, mutation.file, "exec")
        assert changed != (root / "distmorph" / mutation.file).read_text("utf-8")
        assert (root / "tests" / mutation.tests.split()[0]).exists()
