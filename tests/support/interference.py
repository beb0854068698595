"""Runs a command in a real process that is killed or frozen at a chosen moment."""

import ctypes
import multiprocessing
import os
import signal
import sys
from pathlib import Path

import sqlalchemy as sa

from planner.cli.main import run
from planner.planning import solve as deciding
from planner_db.graph.neo4j.transaction import CypherTransaction

_PROCESSES = multiprocessing.get_context("forkserver")
# What commands import only when they need it. Hundreds of processes are forked, and none should import it again.
_LATE_IMPORTS = """
    alembic.command alembic.config psycopg sqlalchemy.dialects.postgresql.psycopg sqlalchemy.dialects.sqlite
    planner.files.reading planner.judging.evaluate planner.storing.backup planner.storing.importing
    planner.storing.jobs planner_db.graph.embedded.store planner_db.graph.neo4j.store
"""
_PROCESSES.set_forkserver_preload([__name__, *_LATE_IMPORTS.split()])


def killed_at(installation, moment, *arguments):
    """Whether the command was still running at its `moment`th store statement or commit, and got SIGKILL there."""
    process = _PROCESSES.Process(target=_run_until, args=(installation.variables, moment, list(map(str, arguments))))
    process.start()
    process.join()
    assert process.exitcode in (0, -signal.SIGKILL)
    return process.exitcode != 0


def _run_until(variables, moment, arguments):
    os.environ.update(variables)

    def step(*_):
        nonlocal moment
        moment -= 1
        if not moment:
            os.kill(os.getpid(), signal.SIGKILL)

    def rows(*arguments, plain=CypherTransaction.rows, **parameters):
        step()
        return plain(*arguments, **parameters)

    sa.event.listen(sa.Engine, "before_cursor_execute", step)
    sa.event.listen(sa.Engine, "commit", step)
    CypherTransaction.rows = rows
    sys.exit(run(arguments))


def frozen(installation, *arguments, **variables):
    """A command that has solved, and is stopped by SIGSTOP before it stores. SIGCONT lets it go on."""
    process = installation.spawn(*arguments, module=__name__, **variables)
    assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])
    return process


def freeze_after_solving(marker=None):
    """With `marker`, only the first process to get there freezes, and leaves its pid in that file."""

    def decide(*arguments, plain=deciding.decide):
        plan = plain(*arguments)
        try:
            if marker is not None:
                with Path(marker).open("x") as file:
                    file.write(str(os.getpid()))
        except FileExistsError:
            return plan
        os.kill(os.getpid(), signal.SIGSTOP)
        return plan

    deciding.decide = decide


def engrossed(installation, gate, *arguments, **variables):
    """A command that has solved, and then holds the interpreter lock in C until the pipe returned is closed."""
    os.mkfifo(gate)
    process = installation.spawn(*arguments, module=__name__, PLANNER_TEST_GATE=str(gate), **variables)
    return process, gate.open("wb")


def _hold_interpreter_after_solving(gate):
    def decide(*arguments, plain=deciding.decide):
        plan = plain(*arguments)
        with Path(gate).open("rb") as pipe:
            ctypes.PyDLL(None).read(pipe.fileno(), ctypes.create_string_buffer(1), 1)
        return plan

    deciding.decide = decide


if __name__ == "__main__":
    if gate := os.environ.get("PLANNER_TEST_GATE"):
        _hold_interpreter_after_solving(gate)
    else:
        freeze_after_solving()
    sys.exit(run())
