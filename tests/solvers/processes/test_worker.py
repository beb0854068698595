"""The helper process, both started afresh and forked."""

import operator
import os
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from planner import PlannerError, UsageError
from planner.web.working.child import Child
from planner_processes.worker import Worker
from tests.support.forking import PRELOADED, has_ended
from tests.support.installation import wait_for
from tests.support.systems import KILLED

pytestmark = pytest.mark.slow


@pytest.fixture(params=[(), PRELOADED], ids=["afresh", "forked"])
def start(request):
    with ExitStack() as stack:
        yield lambda *made, **more: stack.enter_context(Worker(*made, preload=request.param, **more))


def test_it_keeps_its_state_as_it_was_made_and_answers_in_order_without_a_warning(start, caplog):
    state = list(range(100_000))
    worker = start(list, state)
    state.clear()
    replies = [worker.ask(list.pop) for _ in range(3)]
    assert [reply.result() for reply in replies] == [99_999, 99_998, 99_997]
    worker.close()
    assert not caplog.records


def test_arrays_have_the_very_types_that_numpy_is_quick_on(start):
    assert start(np.arange, 3).ask(np.copy).result().dtype is np.dtype(np.int64)


def test_what_the_work_prints_stays_out_of_its_replies(start):
    assert start(int, 1).ask(os.write, b"noise").result() == 5


def test_an_error_is_logged_once_with_its_traceback(start, caplog):
    worker = start(int, 1)
    assert [worker.ask(operator.truediv, divisor).result() for divisor in (2, 0, 2)] == [0.5, None, None]
    (record,) = caplog.records
    assert (record.name, record.levelname, worker.ready) == ("planner.process", "WARNING", False)
    assert "for truediv ended with exit code 1.\nTraceback" in record.message
    assert record.message.endswith("ZeroDivisionError: division by zero")


def test_a_death_is_logged_even_if_nothing_was_asked(start, caplog):
    worker = start(os.getpid)
    worker.ask(int).result()
    worker._process.kill()
    assert f"exit code {KILLED}" in wait_for(lambda: caplog.text)
    assert worker.ask(int).result() is None


def test_an_expected_error_is_raised_in_the_parent_and_the_worker_goes_on(start, caplog):
    worker = start(int, 1, expected=(ZeroDivisionError,))
    with pytest.raises(ZeroDivisionError):
        worker.ask(operator.truediv, 0).result()
    assert (worker.ask(operator.truediv, 2).result(), caplog.records) == (0.5, [])


def test_work_reports_its_progress_and_hears_a_stop(start):
    worker = start(str, "from planner_processes.child import STOP, report; report('begun'); STOP.wait()")
    reply = worker.ask(exec, {})
    assert (wait_for(lambda: worker.progress), reply.done()) == ("begun", False)
    worker.stop()
    reply.result(120)
    assert worker.ready


def test_a_busy_worker_ends_when_its_parent_is_killed():
    script = (
        "import time; from planner_processes.worker import Worker; worker = Worker(int, 600); "
        "worker.ask(int).result(); worker.ask(time.sleep); print(flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        (worker,) = psutil.Process(parent.pid).children()
        parent.kill()
    wait_for(lambda: has_ended(worker))


class Runs:
    """Work that runs `code`, since a test's own functions cannot be imported."""

    def __init__(self, code):
        self.code = code

    def __reduce__(self):
        return eval, (f"lambda watch: exec({self.code!r}, {{}})",)


@pytest.mark.parametrize(
    ("code", "error", "says", "logged"),
    [
        ("import planner; raise planner.UsageError('No.')", UsageError, "^No.$", ""),
        ("{}['key']", PlannerError, r"A fault in the planner: KeyError\('key'\)", "Traceback"),
        ("import os; os._exit(3)", PlannerError, "ended without a result", "exit code 3"),
    ],
)
def test_a_servers_task_tells_a_refusal_from_a_crash(monkeypatch, caplog, code, error, says, logged):
    monkeypatch.setattr("planner.web.working.child._PRELOADED", PRELOADED)
    with Child(Runs(code)) as child, pytest.raises(error, match=says):
        child.result()
    assert logged in caplog.text if logged else not caplog.records
