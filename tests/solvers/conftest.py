import pytest

from planner_processes import worker
from tests.support.forking import PRELOADED


@pytest.fixture
def forked_workers(monkeypatch):
    """For sweeps in which `mip` starts a worker for every network."""
    if worker.start_fork_server(PRELOADED):
        monkeypatch.setattr(worker, "_spawned", lambda quiet: worker._Forked())
