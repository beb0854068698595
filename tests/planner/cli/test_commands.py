import os
import signal
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest

from benchmarks.families import repositioning
from planner.files.writing.export import write_network
from tests.support.installation import EXAMPLE, ROOT
from tests.support.networks import DEMAND, LANES, write_folder
from tests.support.systems import not_on_windows


@pytest.fixture
def small(tmp_path):
    return write_folder(tmp_path / "small")


def test_solve_tells_a_planner_what_to_sign_and_where_it_is(embedded, small):
    result = embedded.run("solve", small)
    (plan,) = embedded.api.plans()
    for expected in ("Most expensive scenario 74.00 high", "Proven optimal", "C 4 6.00", f"Stored as plan {plan.id}"):
        assert expected in " ".join(result.out.split())
    shown = embedded.run("show", plan.id).out
    assert "C a b 4 8 6.00 must move 10.00 24.00 24.00 100.0% 16.00 0.00" in " ".join(shown.split())


def test_the_json_of_solve_and_show(embedded, small):
    plan = embedded.run("solve", small, "--json", "--flows").json
    expected = {"network": "small", "method": "sp-flow", "series_parallel": True, "status": "optimal", "gap": 0}
    expected |= {"cost": 74, "bound": 74, "worst_scenario": "high", "loads": {"C": 4}}
    assert {name: plan[name] for name in expected} == expected
    assert plan["scenarios"] == {
        "high": {"cost": 74, "flows": {"C": 4, "S": 5}},
        "low": {"cost": 24, "flows": {"C": 4}},
    }
    assert embedded.run("show", plan["id"], "--json", "--flows").json == plan
    for listing in ("networks", "plans", "runs"):
        assert len(embedded.run(listing, "--json").json) == 1


def test_a_dry_run_and_bad_input_store_nothing(embedded, small, tmp_path):
    assert embedded.run("solve", small, "--dry-run", "--json").json["id"] is None
    assert embedded.run("inspect", small, "--json").json["method"] == "sp-flow"
    bad = embedded.run("solve", write_folder(tmp_path / "bad", demand=DEMAND + "x,bb,many\n"), "--json")
    assert (bad.code, bad.out, "2 faults" in bad.err, "Traceback" in bad.err) == (2, "", True, False)
    assert not embedded.home.exists()
    assert embedded.run("db", "status", "--json").json["graph"]["version"] is None
    assert not embedded.home.exists()


@pytest.mark.parametrize(
    "arguments",
    [
        ["--gap", "1"],
        ["--gap", "nan"],
        ["--method", "guess"],
        ["--time-limit", "-1"],
        ["--unit", "0"],
        ["--column", "x"],
    ],
)
def test_bad_options_are_exit_2(embedded, small, arguments):
    assert embedded.run("solve", small, *arguments).code == 2
    assert not embedded.home.exists()


def test_every_ending_has_its_exit_code_and_its_run(embedded, small, tmp_path):
    stuck = write_folder(tmp_path / "stuck", lanes=LANES.replace("10,", "10,1"))
    infeasible = embedded.run("solve", stuck, "--json")
    assert (infeasible.code, infeasible.json["explanation"]["scenarios"]) == (3, ["high", "low"])
    assert embedded.run("solve", small, "--time-limit", "0").code == 4
    unsuitable = embedded.run("solve", EXAMPLE, "--method", "sp-flow")
    assert (unsuitable.code, "not series-parallel" in unsuitable.err) == (2, True)
    assert [run.status for run in embedded.api.runs()] == ["failed", "unknown", "infeasible"]
    assert embedded.api.plans() == []


def test_evaluate_on_other_demand(embedded, small, tmp_path):
    plan = embedded.api.solve(small)
    other = tmp_path / "other.csv"
    other.write_text("site,w1,w2,w3,w4\nb,3,4,6,14\n")
    result = embedded.run("evaluate", plan.id, "--demand", other, "--json")
    found = result.json
    assert (result.code, found["unserved"], found["worst"], found["mean"]) == (3, ["w1"], 124, 64)
    assert (found["percentiles"]["p50"], found["percentiles"]["p95"]) == (44, 124)
    assert found["scenarios"]["w1"]["cost"] is None
    assert found["scenarios"]["w1"]["explanation"]["shortfall"] == 1
    assert "1 unit too many at 'b'" in embedded.run("evaluate", plan.id, "--demand", other).out


def test_evaluate_sees_todays_rates_and_terms(embedded, small):
    plan = embedded.api.solve(small)
    embedded.set_lane("S", "cost", 20)
    assert embedded.api.evaluate(plan.id).worst == 124
    assert "Out of date" in embedded.run("show", plan.id).out
    embedded.set_lane("C", "capacity", 3)
    result = embedded.run("evaluate", plan.id)
    assert (result.code, "'C' break today's terms" in result.out) == (3, True)


def test_explain_is_honest_where_the_plan_is_dearer_on_average(embedded, tmp_path):
    """Take-or-pay for all 10 costs 60 every week; spot costs 10, 10 and 100."""
    lanes = "lane,from,to,kind,cost,capacity,shortfall_cost,carrier\nS,a,b,spot,10,,,\nC,a,b,contract,6,10,6,Acme\n"
    demand = "scenario,site,demand\nw1,b,1\nw2,b,1\nw3,b,10\n"
    plan = embedded.api.solve(write_folder(tmp_path / "n", lanes=lanes, demand=demand))
    found = embedded.api.explain(plan.id)
    figures = [(y.worst, y.mean, y.unserved) for y in found.yardsticks]
    assert figures == [(60, 60, 0), (100, 40, 0), (84, 44, 0), (60, 24, 0)]
    assert (
        "saves 40.00 (40.0%) in the most expensive scenario and costs more by 20.00 (50.0%) on average"
        in found.findings[0]
    )
    assert (found.at_capacity, found.carriers[0].carrier, found.carriers[0].spend) == (("C",), "Acme", 60)
    assert [(w.kind, w.most, w.mean, w.scenarios) for w in found.waste] == [("paid for but not shipped", 9, 6, 2)]
    assert found.findings[0] in " ".join(embedded.run("explain", plan.id).out.split())


def test_explain_finds_what_limits_a_load_and_what_moves_only_for_a_contract(embedded, small, tmp_path):
    found = embedded.api.explain(embedded.api.solve(small).id)
    assert (found.dearest_scenarios, found.limiting_scenarios, found.waste) == (("high",), ("low",), ())
    assert found.yardsticks[2].unserved == 1
    returning = embedded.api.solve(write_folder(tmp_path / "back", lanes=LANES + "R,b,a,spot,1,\n"))
    (waste,) = embedded.api.explain(returning.id).waste
    assert (waste.lane, waste.kind, waste.most) == ("C", "moved only to honour the contract", 4)


def test_diff_shows_inputs_loads_and_costs(embedded, small):
    before = embedded.api.solve(small)
    write_folder(small, lanes=LANES.replace("10,", "10.5,") + "X,b,a,spot,99,\n", demand=DEMAND.replace("4", "5"))
    after = embedded.api.solve(small)
    found = embedded.run("diff", before.id, after.id, "--json").json
    assert [tuple(change.values())[1:] for change in found["inputs"] + found["loads"]] == [
        ("S", "cost", 10, Decimal("10.5")),
        ("X", "added", None, None),
        ("b in low", "demand", 4, 5),
        ("C", "load", 4, 5),
    ]
    assert found["cost_change"] == 5 * 6 + 4 * Decimal("10.5") - 74
    assert "Inputs: 3 changes" in embedded.run("diff", before.id, after.id).out


def test_a_plan_in_lots_says_so_and_reads_new_demand_in_the_same_lots(embedded, small, tmp_path):
    result = embedded.run("solve", small, "--unit", "2")
    assert ("in lots of 2 units" in result.out, "rounded up" in result.err) == (True, True)
    (tmp_path / "d.csv").write_text("scenario,site,demand\nx,b,5.5\n")
    assert embedded.api.evaluate(embedded.api.plans()[0].id, demand=tmp_path / "d.csv").worst == 4 * 6 + 2 * 10


def test_a_report_or_backup_never_overwrites_other_work(embedded, tmp_path):
    book = tmp_path / "freight.xlsx"
    embedded.run("template", book)
    plan, before = embedded.api.solve(book), book.read_bytes()
    assert embedded.run("report", plan.id, "-o", book).code == embedded.run("db", "backup", book).code == 2
    assert book.read_bytes() == before
    for name in ("report.xlsx", "report.html") * 2:
        assert embedded.run("report", plan.id, "-o", tmp_path / name).code == 0
    assert embedded.run("db", "backup", book, "--replace").code == 0


def test_a_network_without_supply_is_inspected_and_explained(embedded, tmp_path):
    path = write_folder(tmp_path / "n", sites="site,supply\na,0\n")
    assert embedded.run("inspect", path, "--json").json["sources"] == []
    assert "Add 9 to the supply" in embedded.run("solve", path).out


def test_evaluate_does_not_advise_capacity_for_a_load_that_is_given(embedded, tmp_path):
    plan = embedded.api.solve(write_folder(tmp_path / "n", lanes=LANES.replace("10,", "10,5")))
    (tmp_path / "d.csv").write_text("scenario,site,demand\nx,b,11\n")
    why = embedded.api.evaluate(plan.id, demand=tmp_path / "d.csv").scenarios["x"].explanation
    assert why.remedies[:2] == ("Add 2 to the capacity of 'S'.", "Add 2 to the committed volumes of 'C'.")


def test_a_region_without_lanes_or_demand_is_solved_and_reported(each, tmp_path):
    each.api.import_network(write_folder(tmp_path / "n", sites="site,supply,region\na,unlimited,west\nb,,east\n"))
    assert each.run("solve", "n", "--region", "east").code == 3
    plan = each.api.solve("n", regions=["west"], flows=True)
    assert (plan.status, plan.cost, plan.loads) == ("optimal", 0, {})
    assert "Commit to no contract" in each.api.report_html(plan.id)


def test_a_closed_pipe_is_no_failure(embedded, small):
    process = embedded.spawn("solve", small)
    process.stdout.close()
    assert (process.wait(), process.stderr.read()) == (0, "")


def test_plans_filters_by_local_dates(embedded, small):
    today = embedded.api.solve(small).created.astimezone().date()
    assert len(embedded.run("plans", "--since", today, "--until", today, "--json").json) == 1
    assert embedded.run("plans", "--until", "2001-01-01", "--json").json == []
    assert embedded.run("plans", "--until", "9999-12-31").code == 2


def test_names_cannot_steer_the_terminal(embedded, small):
    embedded.api.import_network(small)
    embedded.set_lane("C", "carrier", "[red]x[/red]\x1b[2J")
    out = embedded.run("solve", "small").out
    assert "[red]x[/red]\\x1b[2J" in out
    assert "\x1b" not in out


@pytest.mark.parametrize("command", [["--help"], ["networks"], ["plans"], ["runs"], ["db", "status"]])
def test_help_and_listings_do_not_import_the_solvers(embedded, command):
    embedded.api.upgrade()
    script = "import sys; from planner.cli.main import run; assert run(sys.argv[1:]) == 0; print(*sys.modules)"
    out = subprocess.check_output(
        [sys.executable, "-c", script, *command], env=os.environ | embedded.variables, cwd=ROOT
    )
    modules = set(out.decode().splitlines()[-1].split())
    assert "planner.api" in modules
    assert not modules & {"planner_solvers", "highspy", "ortools", "networkx", "polars", "neo4j", "alembic", "fastapi"}


@not_on_windows("Windows has no pseudo-terminal to open; test_windows.py presses Ctrl-C in a console")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan(embedded, tmp_path):
    write_network(repositioning(np.random.default_rng(0), yards=400, periods=30, lot=10), tmp_path / "hard")
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "planner", "solve", tmp_path / "hard", "--gap", "0"]
    environment = os.environ | embedded.variables | {"TERM": "xterm", "COLUMNS": "150"}
    with subprocess.Popen(command, env=environment, cwd=ROOT, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"scenarios active: best" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        out = process.stdout.read().decode()
    os.close(screen)
    (plan,) = embedded.api.plans()
    assert (process.returncode, plan.status, plan.id in out) == (0, "feasible", True)
    assert plan.bound < plan.cost
