import os

import pytest

pytest.register_assert_rewrite("tests.support")
pytest_plugins = ["tests.support.servers", "tests.support.installation", "tests.support.browser"]


@pytest.fixture(autouse=True)
def isolated_environment(monkeypatch, tmp_path):
    """No test may reach the stores that the developer's shell points at."""
    for name in list(os.environ):
        if name.startswith(("NEO4J_", "PLANNER_")) and not name.startswith("PLANNER_TEST_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path / "unused-home"))
