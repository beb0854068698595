"""A server without `--write`."""

import json
from decimal import Decimal

import pytest

from tests.support.browser import press
from tests.support.networks import DEMAND, LANES, write_folder


@pytest.fixture
def two_plans(each, tmp_path):
    return [each.api.solve(write_folder(tmp_path / "n", demand=DEMAND.replace("4", low))) for low in "45"]


def test_the_api_is_paged_described_and_read_only(each, two_plans, serve):
    web = serve(each)
    for path, command in (("networks", "networks"), ("runs", "runs"), (f"plans/{two_plans[0].id}", "show")):
        printed = each.run(command, *path.split("/")[1:], "--json").json
        assert json.loads(web.get(f"/api/{path}").text, parse_float=Decimal) == printed
    first = web.get("/api/plans", params={"limit": 1, "network": "n", "lane": "C"})
    second = web.get(first.links["next"]["url"])
    assert [plan["id"] for plan in second.json() + first.json()] == [plan.id for plan in two_plans]
    assert "next" not in second.links
    assert web.get("/api/plans", params={"carrier": "' OR 1=1 //"}).json() == []
    codes = [web.get(path).status_code for path in ("/api/plans/none", "/api/runs?limit=0", "/api/runs?network=%00")]
    assert codes == [404, 422, 422]
    described = web.get("/openapi.json").json()
    assert described["paths"].keys() == {
        "/api/networks",
        "/api/plans",
        "/api/plans/{id}",
        "/api/networks/{name}/inspection",
        "/api/networks/{name}/bid-sheet",
        "/api/plans/{id}/routing-guide",
        "/api/plans/{id}/tracking",
        "/api/audit",
        "/api/runs",
        "/api/comparison",
        "/api/diff",
    }
    assert described["components"]["schemas"]["PlanSummary"]["properties"].keys() == first.json()[0].keys()
    assert described["components"]["schemas"]["Contract"]["properties"]["rate"] == {"type": "number"}

    writes = [
        web.upload("m", {"lanes.csv": LANES, "demand.csv": DEMAND}),
        web.post("/api/networks/n/solves", json={}),
        web.post(f"/api/plans/{two_plans[1].id}/approval", json={"by": "buyer"}),
        web.post(f"/plans/{two_plans[1].id}/approval", data={"by": "buyer"}),
        web.delete("/api/jobs/j1"),
    ]
    assert {(write.status_code, "--write" in write.text) for write in writes} == {(405, True)}
    assert (len(each.api.networks()), len(each.api.runs()), each.api.plans(approved=True)) == (1, 2, [])


@pytest.mark.parametrize("each", ["embedded"], indirect=True)
def test_a_browser_gets_from_networks_to_a_report_and_a_diff(each, two_plans, serve, page):
    for plan in two_plans:  # or a plan's page reloads itself once that is done, in the middle of a click
        each.api.explain(plan.id)
    page.goto(serve(each).address)
    page.click("#listing a:text-is('n')")
    page.click("text=See its plans")
    page.click("summary")
    page.fill("input[name=lane]", "C")
    page.click("button:text-is('Filter')")
    page.wait_for_url("**lane=C**")
    page.click(f"a:text-is('{two_plans[0].id}')")
    press(page, "Show changes")
    assert page.inner_text("h1") == f"From {two_plans[0].id} to {two_plans[1].id}"
    assert page.inner_text("#change") == "-4.00"
    assert page.locator("#loads td").all_text_contents() == ["C", "4", "5", "1"]
    page.click(".next .primary")
    press(page, "Show changes")
    assert page.inner_text("#change") == "-4.00"
    page.go_back()
    assert page.locator("form[method=post]").count() == 0
    page.click("text=Open the report")
    page.wait_for_selector("#map path", state="attached")
    page.go_back()
    page.click("nav >> text=Runs")
    page.wait_for_selector("h1:text-is('Runs')")
    assert page.locator("#listing tbody tr").count() == 2


def test_without_a_token_it_answers_only_as_loopback(workbench):
    hosts = ("localhost:1", "[::1]", "plans.example", "127.0.0.1.example", "plans.example/@localhost")
    codes = [workbench.get("/api/runs", headers={"Host": host}).status_code for host in hosts]
    assert codes == [200, 200, 400, 400, 400]
    refused = workbench.installation.run("serve", "--host", "0.0.0.0")
    assert (refused.code, "PLANNER_TOKEN" in refused.err) == (2, True)


def test_a_token_guards_every_route(embedded, serve):
    web, bearer = serve(embedded, "--write", PLANNER_TOKEN="open-sesame"), {"Authorization": "Bearer open-sesame"}
    for path in ("/", "/api/plans", "/openapi.json"):
        assert web.get(path).status_code == web.get(path, headers={"Authorization": "Bearer no"}).status_code == 401
        assert web.get(path, headers=bearer | {"Host": "plans.example"}).is_success
        assert web.get(path, auth=("anyone", "open-sesame")).is_success
    tries = ({}, bearer | {"Origin": "https://other.example"}, bearer)
    files = {"lanes.csv": LANES, "demand.csv": DEMAND}
    assert [web.upload("n", files, headers=headers).status_code for headers in tries] == [401, 403, 201]


@pytest.mark.parametrize("path", ["/api/networks", "/uploads"])
def test_a_malformed_multipart_body_is_the_senders_fault(workbench, path):
    answer = workbench.post(path, content=b"no parts", headers={"Content-Type": "multipart/form-data; boundary=x"})
    assert answer.status_code == 400
