"""A buyer's year in the browser, with the forms' defaults."""

import csv

from tests.support import logs
from tests.support.browser import cells_of, downloaded, press
from tests.support.histories import noisy, write_history


def test_a_log_and_returned_sheets_lead_to_a_routing_guide_and_later_to_a_rebid(each, serve, page, tmp_path):
    web = serve(each, "--write")
    page.goto(web.address)
    page.set_input_files("input[type=file]", logs.write_log(tmp_path / "Roads.csv", logs.shipments(range(24))))
    page.wait_for_selector("#figures")
    press(page, "Keep and go on")
    page.click("nav >> text=Spend")
    assert "Leeds" in page.inner_text("main")

    page.click("nav >> text=Bids")
    (blank := tmp_path / "blank.xlsx").write_bytes(downloaded(page, "Download the bid sheet")[1])
    ash = logs.fill_in(blank, tmp_path / "a.xlsx", "Ash", {logs.VAN: (350,), logs.REEFER: (560,)})
    elm = logs.fill_in(blank, tmp_path / "e.xlsx", "Elm", {logs.VAN: (360,), logs.REEFER: (520,)})
    page.set_input_files("input[type=file]", [ash, elm])
    page.wait_for_selector("#figures")
    with page.expect_navigation():
        page.click(".next .primary")

    page.click("nav >> text=Make a plan")
    page.check("input[name=award][value=share]")
    page.click("text=Recommend a plan")
    page.wait_for_url("**/plans/*")
    page.wait_for_selector("#yardsticks")
    page.get_by_label("Your name").fill("Purchasing")
    press(page, "Approve")
    guide = downloaded(page, "routing guide")[1].decode("utf-8-sig")
    rows = [(row["product"], row["carrier"], row["role"]) for row in csv.DictReader(guide.splitlines())]
    assert rows == [
        ("reefer", "Elm", "primary"),
        ("reefer", "Ash", "backup"),
        ("van", "Ash", "primary"),
        ("van", "Elm", "backup"),
    ]
    plan = page.url.rpartition("/")[2].partition("?")[0].partition("#")[0]
    assert web.get(f"/api/plans/{plan}/routing-guide").json()["standing"] == each.api.plan(plan).standing

    page.click("nav >> text=Track")
    later = [(*row[:4], "Oak", row[5]) if row[1:4] == logs.VAN else row for row in logs.shipments(range(24, 28))]
    later = [(*row[:4], "Elm", 520) if row[1:4] == logs.REEFER else row for row in later]
    page.set_input_files("input[type=file]", file := logs.write_log(tmp_path / "July.csv", list(dict.fromkeys(later))))
    page.wait_for_selector("#figures")
    with page.expect_navigation():
        page.click(".next .primary")
    assert page.inner_text("h1") == "The award is drifting"
    assert any("Oak" in row for row in cells_of(downloaded(page, "Download as a workbook")[1]))
    sheet = {row[:3] for row in cells_of(downloaded(page, "Download their bid sheet")[1])}
    assert (logs.VAN in sheet, logs.REEFER in sheet) == (True, False)
    page.click("text=Plan those routes again")
    page.click("text=Recommend a plan")
    page.wait_for_url("**/plans/*")
    page.wait_for_selector("#yardsticks")
    assert f"It keeps the award of {plan}" in page.inner_text("main")

    stored = web.get(f"/api/plans/{plan}/tracking").json()
    posted = web.post(f"/api/plans/{plan}/tracking", files={"files": (file.name, file.read_bytes())}).json()
    assert (posted["total"], posted["rebid"]) == (stored["total"], stored["rebid"])
    assert web.post(f"/api/plans/{plan}/tracking").json()["verdict"] == "drifting"


def test_seasons_and_the_buyers_own_view_reach_the_award(workbench, page, tmp_path):
    workbench.api.import_network(write_history(tmp_path / "seasonal", noisy([30] * 26 + [80] * 26)))
    page.goto(f"{workbench.address}/network/plan?network=seasonal")
    page.select_option("select[name=seasons]", "quarter")
    page.fill("input[name=growth]", "10")
    page.click("text=Recommend a plan")
    page.wait_for_url("**/plans/*")
    page.wait_for_selector("#yardsticks")
    options = workbench.api.plans("seasonal")[0].options
    assert (options.seasons, options.growth) == ("quarter", 0.1)
    assert "Volume in Q3" in page.inner_text("main")
    assert page.locator("svg[aria-label$='against the market']").count() > 0
