"""Settings survive: every surface takes every option, and the forms come back as they were."""

import inspect
import re

import pytest
from msgspec.structs import replace

from planner import Options, Planner, solve_graph
from planner_domain.options import option_specs, specs_of
from tests.support import logs
from tests.support.browser import press, refused
from tests.support.histories import noisy, write_history
from tests.support.networks import TENDER, write_folder

OPTIONS = set(Options().declared)


@pytest.mark.parametrize("command", ["solve", "recommend", "backtest"])
def test_each_python_signature_takes_every_option_of_its_command(command):
    assert specs_of(command).keys() - inspect.signature(getattr(Planner, command)).parameters.keys() == set()
    if command == "solve":  # a graph has no store, and so no plan to keep
        assert specs_of(command).keys() - inspect.signature(solve_graph).parameters.keys() == {"rebid"}


@pytest.mark.parametrize("command", ["solve", "recommend", "backtest"])
def test_each_form_has_a_field_for_every_option_of_its_command(workbench, tmp_path, command):
    workbench.api.import_network(write_folder(tmp_path / "fields", **TENDER), replace=True)
    query = {"network": "fields", "command": command} | dict.fromkeys(option_specs("what-if"), "1") | {"exclude": "w1"}
    assert (
        specs_of(command).keys() - set(re.findall(r'name="(\w+)"', workbench.get("/network/plan", params=query).text))
        == set()
    )


def test_plan_again_and_a_what_if_keep_every_setting(workbench, page, tmp_path):
    tender = {name: re.sub(r"\bw(\d)", r'"Week \1, 2024"', text) for name, text in TENDER.items()}
    tender["scenarios"] = 'scenario,weight,season\n"Week 1, 2024",3,low\n"Week 2, 2024",1,high\n'
    plan = workbench.api.solve(
        write_folder(tmp_path / "again", **tender),
        method="mip",
        gap=0,
        time_limit=90.5,
        regions=["west", "east"],
        scenarios="Week*",
        exclude=["Week 1, 2024"],
        tail=0.125,
        margin=0.07,
        headroom=0.1,
        recent=5,
        no_contracts=True,
        label="Lean",
        without_rules=["incumbent"],
        without_carriers=["Elmwood"],
        with_rules=["load rule='a, b' max=4"],
        market=-0.125,
        growth=0.05,
        site_buffer=0.5,
        todays_rates=True,
        seasons="named",
    )
    unset = {name for name in OPTIONS if getattr(plan.options, name) == getattr(Options(), name)}
    assert unset == {"horizon", "award", "step", "acceptance", "rebid"}
    workbench.api.approve(plan.id, by="Purchasing", force=True)
    page.goto(f"{workbench.address}/plans/{plan.id}")
    page.click("text=Plan again")
    assert page.input_value("[name=label]") == "Lean 2"
    page.fill("[name=label]", "Lean")
    assert "Another plan is called 'Lean'" in refused(page, "Find the plan")
    page.fill("[name=label]", "Again")
    page.get_by_label("Week 1, 2024").uncheck()
    page.fill("[name=leave_out]", "Week 1, 2024")
    page.click("text=Find the plan")
    page.wait_for_url("**/plans/*")
    again = workbench.api.plan("Again").options
    assert replace(again, regions=plan.options.regions) == replace(plan.options, label="Again")
    assert again.selection == plan.options.selection

    page.click("text=Try a what-if")
    page.get_by_label("A name for this what-if").fill("Third")
    page.click("text=Solve and compare")
    page.wait_for_url("**/compare?*")
    assert workbench.api.plan("Third").options == replace(again, label="Third")


def test_ticks_outlive_paging_and_the_plan_in_force_is_the_baseline(workbench, page, tmp_path):
    folder = write_folder(tmp_path / "paged")
    for label in ("oldest", "middle", "newest"):
        workbench.api.solve(folder, label=f"{label} paged", objective="mean" if label == "middle" else None)
    workbench.api.approve("newest paged", by="Purchasing")
    page.goto(f"{workbench.address}/plans?network=paged&limit=2")
    assert [row.split()[-2:] for row in page.locator("#listing tbody tr").all_inner_texts()] == [["49.00", "74.00"]] * 2
    page.get_by_label("Compare newest").check()
    page.click("a[rel=next]")
    page.get_by_label("Compare oldest").check()
    page.click("a[rel=prev]")
    assert page.get_by_label("Compare newest").is_checked()
    press(page, "Compare the ticked plans")
    assert page.locator("#figures thead a").all_text_contents() == ["newest paged", "oldest paged"]
    page.get_by_label("Each is held against").select_option(label="oldest paged (draft)")
    press(page, "Compare")
    assert page.locator("#figures thead a").all_text_contents() == ["oldest paged", "newest paged"]
    assert [p["name"] for p in workbench.get("/api/comparison?plan=middle paged").json()["plans"]] == [
        "newest paged",
        "middle paged",
    ]
    assert workbench.get("/api/diff?after=middle paged").json()["before"]["approved"]


def test_a_read_only_page_names_no_button_that_it_lacks(embedded, serve, page, tmp_path):
    demand = noisy([100] * 30, spread=0.3)
    demand[10] *= 9
    plans = (
        embedded.api.recommend(write_history(tmp_path / "plain", demand), horizon=6),
        embedded.api.solve(write_folder(tmp_path / "few", **TENDER)),
    )
    web = serve(embedded)
    for address in (*(f"/plans/{embedded.api.explain(plan.id).plan}" for plan in plans), "/network/rules?network=few"):
        page.goto(web.address + address)
        assert (
            re.findall(
                r"“(?:Price|Recommend|Unshipped).*|upload the|make a plan|try it as|--[a-z].*", page.inner_text("main")
            )
            == []
        )


def test_plan_again_keeps_the_settings_of_shares_and_of_a_rebid(workbench, page, tmp_path):
    folder = logs.tender(tmp_path / "shares again", workbench.api)
    first = workbench.api.solve(folder, award="share", step=0.25)
    workbench.api.import_network(
        logs.write_log(tmp_path / "later.csv", logs.shipments(range(12, 16))), add_to=folder.name
    )
    plan = workbench.api.solve(folder.name, award="share", acceptance=0.8, rebid=first.id, label="Rebid", gap=0)
    page.goto(f"{workbench.address}/plans/{plan.id}")
    page.wait_for_selector("#yardsticks")
    page.click("text=Plan again")
    page.click("text=Find the plan")
    page.wait_for_url("**/plans/*")
    assert workbench.api.plan("Rebid 2").options == replace(plan.options, label="Rebid 2")
