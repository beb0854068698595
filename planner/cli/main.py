import gc
import io
import os
import signal
import sys
from typing import Annotated

from typer import Exit, Option, Typer

from planner.cli import network_commands, operation_commands, plan_commands, planning_commands, team_commands
from planner.cli.questions import refusal
from planner.cli.terminal import say, tell
from planner.exit_codes import STOPPED
from planner.shell import as_meant
from planner.version import __version__
from planner_domain.errors import InputError, PlannerError

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for commands in (planning_commands, plan_commands, network_commands, operation_commands, team_commands):
    app.add_typer(commands.app)
app.add_typer(operation_commands.db, name="db")
app.add_typer(team_commands.users, name="users")

INTERRUPTED = 130


def _print_version(asked: bool) -> None:
    if asked:
        say(f"planner {__version__}")
        raise Exit


@app.callback()
def planner(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Decide how much volume to commit to subcontractors before demand is known."""


def run(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit code."""
    words: list[str] = []
    try:
        words += map(as_meant, sys.argv[1:] if arguments is None else arguments)
        app(words, prog_name="planner", windows_expand_args=False)  # or a pattern would become file names
    except SystemExit as end:
        if end.code == INTERRUPTED:
            tell("Interrupted.")
            return STOPPED
        return end.code if isinstance(end.code, int) else int(end.code is not None)
    except InputError as error:
        tell(refusal(error, words))
        return error.exit_code
    except PlannerError as error:
        tell(str(error))
        return error.exit_code
    except MemoryError:
        tell("This network needs more memory than there is. Plan a part with --region or --scenarios.")
        return 1
    except Exception as error:
        if os.environ.get("PLANNER_DEBUG"):
            raise
        tell(f"A fault in the planner: {error!r}. Run it again with PLANNER_DEBUG=1 and report the traceback.")
        return 1
    return 0


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin on the cores that price
    gc.set_threshold(500_000)  # networks are millions of objects without cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if sys.platform == "win32":  # Ctrl-Break is all that another program can send there to ask for a stop
        signal.signal(signal.SIGBREAK, lambda *_: signal.raise_signal(signal.SIGINT))
    code = run()
    gc.freeze()  # spares a last collection at exit
    sys.exit(code)
