import graphlib
import os
import subprocess
import sys
import zipfile

import grimp

import distmorph


def test_the_public_names_are_these():
    names = {
        "DistmorphError",
        "Inflector",
        "Run",
        "Segmenter",
        "evaluate",
        "fit",
        "gloss",
        "load",
        "resume",
        "train",
    }
    assert {getattr(distmorph, name).__name__ for name in distmorph.__all__} == names


def test_only_the_integrations_import_their_extras():
    graph = grimp.build_graph("distmorph", include_external_packages=True, cache_dir=None)
    for extra in ("sklearn", "spacy"):
        module = f"distmorph.integrations.{extra}"
        assert graph.find_downstream_modules(extra) == {module}


def test_no_imports_make_a_circle():
    """`lint-imports` misses one between a package's `__init__` and its modules."""
    graph = grimp.build_graph("distmorph", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert order.index("distmorph.base") < order.index("distmorph.api.loading")


def test_the_wheel_holds_the_whole_package(pytestconfig, finished, tmp_path):
    root = pytestconfig.rootpath
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, root]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = set(wheel.namelist())
        wheel.extractall(tmp_path / "site")
    assert {str(path.relative_to(root)) for path in root.glob("distmorph/**/*.py")} < names
    assert "distmorph/py.typed" in names
    assert {"distmorph/segmentation/pooling/weights.json", "distmorph/review/words/page.js"} < names
    program = f"import distmorph as d; print(d.__file__, d.load({finished.path!r}).segment('the'))"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    assert output.decode().startswith(str(tmp_path))
