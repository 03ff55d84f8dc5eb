import os
import shutil

import pytest
from hypothesis import settings

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"  # for the tests' own MLflow clients
os.environ["TRANSFORMERS_VERBOSITY"] = "error"
os.environ["HF_HUB_OFFLINE"] = "1"
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"  # the S3 client would ask a metadata address
for name in ("MLFLOW_TRACKING_URI", "RAY_ADDRESS"):
    os.environ.pop(name, None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

QUIET = [
    "--headless",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

# The longest files. One that started last would leave a core idle at the end.
FIRST_FILES = ["test_cluster.py", "test_credentials.py", "test_examples.py"]


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in FIRST_FILES)


@pytest.fixture(scope="module")
def browser():
    from selenium import webdriver

    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in QUIET + ["--no-sandbox"] * (os.geteuid() == 0):  # root cannot have a sandbox
        options.add_argument(flag)
    options.add_argument("--window-size=1200,900")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


@pytest.fixture(scope="session")
def english(tmp_path_factory):
    """A file of the 1,500 commonest English words, as `count word`."""
    from distmorph.formats.lists.builtin import builtin_counts

    path = tmp_path_factory.mktemp("data") / "english.txt"
    counts = builtin_counts("wordfreq:en:1500")
    path.write_text("".join(f"{count} {word}\n" for word, count in counts.items()))
    return path


@pytest.fixture(scope="session")
def finished(english, tmp_path_factory):
    """A finished run, which tests only read."""
    from tests.support import quick_train

    return quick_train(english, tmp_path_factory.mktemp("finished") / "run")
