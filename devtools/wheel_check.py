"""Builds the wheel, installs it away from the checkout, and runs the main job there."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).parent.parent


def main() -> None:
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("NEO4J_", "PLANNER_", "PYTHONPATH"))}
    with tempfile.TemporaryDirectory() as scratch:

        def run(*command: object) -> str:
            arguments = list(map(str, command))
            settings = environment | {"PLANNER_HOME": f"{scratch}/home"}
            return subprocess.run(
                arguments, cwd=scratch, env=settings, check=True, stdout=subprocess.PIPE
            ).stdout.decode()

        run(sys.executable, "-m", "build", "--wheel", "--outdir", scratch, ROOT)
        venv.create(f"{scratch}/venv", with_pip=True)
        run("venv/bin/pip", "install", "--quiet", "-c", ROOT / "constraints.txt", *Path(scratch).glob("*.whl"))
        run("venv/bin/planner", "template", "sample.xlsx")
        plan = json.loads(run("venv/bin/planner", "solve", "sample.xlsx", "--gap", "0", "--json"))
        run("venv/bin/planner", "report", plan["id"], "-o", "report.html")
        history = json.loads(run("venv/bin/planner", "runs", "--json"))
        cypher = run("venv/bin/python", "-c", "import planner_migrations as m; print(*m.cypher_steps())")
        if [(r["plan_id"], r["status"]) for r in history] != [(plan["id"], "optimal")] or not cypher.strip():
            sys.exit("The installed wheel did not do the main job.")
        print(f"The wheel solves, stores and reports on its own (cost {plan['cost']}).")


if __name__ == "__main__":
    main()
