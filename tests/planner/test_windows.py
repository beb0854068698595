"""What Windows does in its own way. Where a test can run on other systems too, it does."""

import errno
import os
import subprocess
import sys
import time
from pathlib import Path, PureWindowsPath

import numpy as np
import psutil
import pytest

from benchmarks.families import repositioning
from planner.files.writing import output, windows_paths
from planner.files.writing.export import write_network
from planner_db.graph.lease import Lease
from planner_processes.worker import Worker
from tests.support.installation import ROOT
from tests.support.networks import write_folder
from tests.support.systems import only_on_windows
from tests.support.tenders import one_pair

PLANNER = [sys.executable, "-m", "planner"]
locks_open_files = only_on_windows("Other systems replace and move a file that is open")


def started(embedded, *arguments, **settings):
    return subprocess.Popen([*PLANNER, *arguments], env=os.environ | embedded.variables, cwd=ROOT, **settings)


def test_a_pattern_is_not_taken_for_file_names(embedded, tmp_path):
    folder = write_folder(tmp_path / "n", lanes="from,to,cost\na,b,10\n")
    with started(embedded, "import", folder, "--contracts", "*") as process:
        assert process.wait() == 0
    assert list(embedded.lane_values("kind").values()) == ["contract"]


def test_a_worker_can_import_numpy_while_it_listens():
    with Worker(str, "import time; time.sleep(0.2); import numpy") as worker:
        worker.ask(exec, {}).result(120)
        assert worker.ready


@only_on_windows("Elsewhere psutil does not work out the time of the boot from time.time")
def test_a_holder_outlives_a_change_of_the_clock(monkeypatch):
    lease = Lease.for_this_process("key", "token")
    monkeypatch.setattr(time, "time", lambda plain=time.time: plain() + 3600)
    assert lease.holder_exists()


def test_a_process_that_started_later_is_not_taken_for_the_holder(monkeypatch):
    lease, began = Lease.for_this_process("key", "token"), psutil.Process().create_time()
    monkeypatch.setattr(psutil.Process, "create_time", lambda _: began + 10)
    assert not lease.holder_exists()


def test_a_script_that_discards_the_messages_is_asked_nothing(embedded):
    nothing = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    log = ROOT / "examples" / "shipment-log"
    with started(embedded, "recommend", log, "--horizon", "4", "--dry-run", **nothing) as process:
        assert process.wait() == 0


PRESS = """
import os, signal, subprocess, sys
solve = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
signal.signal(signal.SIGINT, lambda *_: None)
next(line for line in solve.stderr if "bound" in line)
os.kill(0, signal.CTRL_C_EVENT)
print(solve.stderr.read())
sys.exit(solve.wait())
"""


@pytest.mark.slow
@only_on_windows("It sends an event to a Windows console")
def test_ctrl_c_in_a_console_keeps_the_best_plan_and_spares_the_workers(embedded, tmp_path):
    write_network(repositioning(np.random.default_rng(0), yards=400, periods=30, lot=10), tmp_path / "hard")
    solve = [*PLANNER, "solve", tmp_path / "hard", "--gap", "0", "--verbose"]
    done = subprocess.run(
        [sys.executable, "-c", PRESS, *solve],
        env=os.environ | embedded.variables | {"PLANNER_WORKERS": "2"},
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=180,
        creationflags=subprocess.CREATE_NO_WINDOW,  # a console of its own, or the key would reach pytest
    )
    assert (done.returncode, "helper process" in done.stdout) == (0, False), done
    assert [plan.status for plan in embedded.api.plans()] == ["feasible"]


@only_on_windows("Only Windows has Ctrl-Break")
def test_ctrl_break_does_what_ctrl_c_does():
    script = (
        "import signal, sys; from planner.cli import main; signal.signal(signal.SIGINT, lambda *_: sys.exit(77)); "
        "main.run = lambda: signal.raise_signal(signal.SIGBREAK); main.main()"
    )
    assert subprocess.call([sys.executable, "-c", script], cwd=ROOT) == 77


@locks_open_files
def test_a_report_that_is_open_is_named_and_stays_whole(embedded, tmp_path):
    embedded.api.solve(write_folder(tmp_path / "n"))
    command = "report", "n", "-o", tmp_path / "out" / "award.xlsx"
    assert embedded.run(*command).code == 0
    with command[-1].open("rb") as opened:
        result = embedded.run(*command)
        assert opened.read(2) == b"PK"
    assert (result.code, "award.xlsx is open in another program" in result.err) == (2, True)
    assert list(command[-1].parent.iterdir()) == [command[-1]]
    assert embedded.run(*command).code == 0


@locks_open_files
def test_an_earlier_workbook_that_is_open_and_cannot_be_set_aside_is_named(embedded, tmp_path):
    embedded.api.solve(one_pair(tmp_path / "n", ["Ash,4,1", "Birch,5,1"]))
    command = "report", "n", "--by-carrier", "-o", tmp_path / "out"
    assert embedded.run(*command).code == 0
    embedded.api.solve(one_pair(tmp_path / "n", ["Birch,5,1"]))
    with (tmp_path / "out" / "Ash.xlsx").open("rb"):
        result = embedded.run(*command)
    assert (result.code, "Ash.xlsx is open in another program" in result.err) == (2, True)


@locks_open_files
def test_a_passing_reader_is_waited_for(tmp_path, monkeypatch):
    (path := tmp_path / "file").write_text("old")
    with path.open() as reader:
        monkeypatch.setattr(time, "sleep", lambda _: reader.close())
        with output.replacing(path) as scratch:
            scratch.write_text("new")
    assert path.read_text() == "new"


def test_a_workbook_that_excel_has_open_is_read_without_its_owner_file(embedded, tmp_path):
    embedded.run("template", workbook := tmp_path / "n" / "freight.xlsx")
    workbook.with_name("~$freight.xlsx").write_bytes(b"\x05Buyer".ljust(165))
    with workbook.open("r+b"):
        assert embedded.run("solve", workbook.parent).code == 0


@pytest.mark.parametrize("name", ["nul.xlsx", "Con", "aux/a.csv", "COM¹ .a.b", "a/b:c.xlsx", "a?.csv", "a./b", "a "])
def test_a_name_that_windows_reserves_is_told_apart(name):
    assert "Choose another name" in windows_paths.bad_name(PureWindowsPath(name))


@pytest.mark.parametrize("name", ["C:/a/../null.xlsx", "./con a.csv", "//?/C:/a", "//host/share/com10", "C:a", ".a"])
def test_other_names_pass(name):
    assert windows_paths.bad_name(PureWindowsPath(name)) is None


@only_on_windows("Other systems reserve no names")
@pytest.mark.parametrize("name", ["con.xlsx", "award:2026.xlsx", "aux"])
def test_nothing_is_written_under_a_reserved_name(embedded, tmp_path, name):
    result = embedded.run("template", tmp_path / "out" / name)
    assert (result.code, "Choose another name" in result.err, (tmp_path / "out").exists()) == (2, True, False)


def test_a_path_that_windows_cannot_find_for_its_length_is_called_too_long():
    short, long = (FileNotFoundError(errno.ENOENT, "", str(Path(*["a" * 50] * n))) for n in (1, 6))
    assert (windows_paths.explained(short), "too long" in windows_paths.explained(long)) == (None, True)
