import re
import subprocess
import sys
import tomllib
from pathlib import Path

import httpx
import psutil
import pytest

from devtools import first_run
from tests.support.installation import ROOT, wait_for
from tests.support.systems import not_on_windows

START = "import sys, devtools.first_run as f; f.serve_example(sys.executable, sys.argv[1], ['--port', '0'])"


def test_the_readme_names_the_pythons_that_pip_accepts():
    allowed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["requires-python"]
    first, beyond = re.fullmatch(r">=3\.(\d+),<3\.(\d+)", allowed).groups()
    assert f"Python 3.{first} to 3.{int(beyond) - 1}" in (ROOT / "README.md").read_text("utf-8")


@pytest.mark.slow
@not_on_windows("A shell command stands in for the browser")
def test_it_opens_a_workbench_with_the_example_in_stores_of_its_own(tmp_path, monkeypatch):
    opened = tmp_path / "opened"
    monkeypatch.setenv("BROWSER", f"sh -c 'echo %s > {opened}'")
    monkeypatch.setenv("PLANNER_SQL_URL", f"sqlite:///{tmp_path / 'theirs.sqlite'}")
    with subprocess.Popen([sys.executable, "-c", START, tmp_path / "demo"], cwd=ROOT) as process:
        try:
            address = wait_for(lambda: opened.exists() and opened.read_text().strip())
            page = httpx.get(address, trust_env=False, timeout=120).text
        finally:
            for server in psutil.Process(process.pid).children():
                server.terminate()
    assert (first_run.EXAMPLE.name in page, "Drop your files here" in page) == (True, True)
    assert not Path(tmp_path, "theirs.sqlite").exists()
