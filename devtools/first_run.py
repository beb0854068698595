"""From a checkout to the workbench with an example, on any system: `python -m devtools.first_run`.

It needs only Python. It installs into .venv and keeps its stores in .demo, as `make demo` does. Any arguments go to
`planner serve`.
"""

import json
import os
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
EXAMPLE = ROOT / "examples" / "truckload-tender"


def install() -> None:
    """pip refuses a Python outside the project's range."""
    done, project, pins = ENVIRONMENT / "installed", ROOT / "pyproject.toml", ROOT / "constraints.txt"
    if done.exists() and all(done.stat().st_mtime >= file.stat().st_mtime for file in (project, pins)):
        return
    print("Installing into .venv; this takes a few minutes.", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=sys.platform != "win32")
    options = "--quiet", "--disable-pip-version-check", "--constraint", pins.name, "--editable", "."
    if subprocess.call([PYTHON, "-m", "pip", "install", *options], cwd=ROOT):
        sys.exit(
            "The installation failed, for the reason above. It needs the internet, and a Python that README.md names. "
            f"Delete {ENVIRONMENT} before you try another Python."
        )
    done.touch()


def serve_example(python: Path, home: Path, arguments: list[str]) -> int:
    """The example is imported once, so that what its user changes stays. Servers that the shell names are ignored."""
    environment = os.environ | {"PLANNER_HOME": str(home), "NEO4J_URI": "", "PLANNER_SQL_URL": ""}
    planner = [str(python), "-m", "planner"]
    listed = subprocess.run([*planner, "networks", "--json"], env=environment, stdout=subprocess.PIPE, check=False)
    if listed.returncode:
        return listed.returncode
    if not json.loads(listed.stdout) and (code := subprocess.call([*planner, "import", EXAMPLE], env=environment)):
        return code
    server = subprocess.Popen([*planner, "serve", "--write", "--open", *arguments], env=environment)
    while True:
        with suppress(KeyboardInterrupt):  # the server hears it too, and takes a moment to end
            return server.wait()


if __name__ == "__main__":
    install()
    sys.exit(serve_example(PYTHON, ROOT / ".demo", sys.argv[1:]))
