import pytest

from tests.support.networks import write_folder


@pytest.fixture
def small(servers, tmp_path):
    servers.api.import_network(write_folder(tmp_path / "n"))
    return servers
