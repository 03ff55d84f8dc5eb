import pytest

from tests.storage.servers import object_store


@pytest.fixture(scope="module")
def server():
    with object_store() as (proxy, variables), pytest.MonkeyPatch.context() as patch:
        for name, value in variables.items():
            patch.setenv(name, value)
        yield proxy


@pytest.fixture
def proxy(server):
    yield server
    server.fault = lambda *_: None
