import json
from decimal import Decimal

import httpx
import pytest

from tests.support.networks import DEMAND, write_folder


def client(address, **settings):
    return httpx.Client(base_url=address, trust_env=False, **settings)


@pytest.fixture
def two_plans(each, tmp_path):
    return [each.api.solve(write_folder(tmp_path / "n", demand=DEMAND.replace("4", low))) for low in "45"]


def test_the_api_is_paged_described_and_read_only(each, two_plans, serve):
    with client(serve(each)) as web:
        for path, command in (("networks", "networks"), ("runs", "runs"), (f"plans/{two_plans[0].id}", "show")):
            printed = each.run(command, *path.split("/")[1:], "--json").json
            assert json.loads(web.get(f"/api/{path}").text, parse_float=Decimal) == printed
        first = web.get("/api/plans", params={"limit": 1, "network": "n", "lane": "C"})
        second = web.get(first.links["next"]["url"])
        assert [plan["id"] for plan in second.json() + first.json()] == [plan.id for plan in two_plans]
        assert "next" not in second.links
        assert web.get("/api/plans", params={"carrier": "' OR 1=1 //"}).json() == []
        codes = [
            web.get(path).status_code for path in ("/api/plans/none", "/api/runs?limit=0", "/api/runs?network=%00")
        ]
        assert [*codes, web.post("/api/plans").status_code] == [404, 422, 422, 405]
        described = web.get("/openapi.json").json()
        assert described["paths"].keys() == {"/api/networks", "/api/plans", "/api/plans/{id}", "/api/runs"}
        assert described["components"]["schemas"]["PlanSummary"]["properties"].keys() == first.json()[0].keys()
        assert described["components"]["schemas"]["Contract"]["properties"]["rate"] == {"type": "number"}


def test_a_browser_gets_from_networks_to_a_report_and_a_diff(each, two_plans, serve, page):
    page.goto(serve(each))
    page.click("#listing a:text-is('n')")
    page.fill("input[name=lane]", "C")
    page.click("button:text-is('Filter')")
    page.click(f"a:text-is('{two_plans[1].id}')")
    assert "for 5 units" in page.inner_text("h1")
    page.click("text=Show changes")
    assert page.inner_text("#change") == "-4.00"
    assert page.locator("#loads td").all_text_contents() == ["loads", "C", "load", "4", "5"]
    page.go_back()
    page.click("text=Full report")
    page.wait_for_selector("#map path", state="attached")
    page.go_back()
    page.click("nav >> text=Runs")
    page.wait_for_selector("h1:text-is('Runs')")
    assert page.locator("#listing tbody tr").count() == 2


def test_names_stay_text_in_the_pages(embedded, serve, page, hostile):
    path, (site, lane, _) = hostile
    plan = embedded.api.solve(path)
    page.goto(serve(embedded))
    page.get_by_role("link", name=path.name).click()
    assert page.input_value("input[name=network]") == path.name
    page.click(f"text={plan.id}")
    page.wait_for_selector("#contracts")
    assert {site, lane} <= set(page.locator("#contracts td").all_text_contents())


def test_without_a_token_it_answers_only_as_loopback(embedded, serve):
    with client(serve(embedded)) as web:
        hosts = ("localhost:1", "[::1]", "plans.example", "127.0.0.1.example", "plans.example/@localhost")
        assert [web.get("/api/runs", headers={"Host": host}).status_code for host in hosts] == [200, 200, 400, 400, 400]
    refused = embedded.run("serve", "--host", "0.0.0.0")
    assert (refused.code, "PLANNER_TOKEN" in refused.err) == (2, True)


def test_a_token_guards_every_route(embedded, serve):
    with client(serve(embedded, PLANNER_TOKEN="open-sesame")) as web:
        for path in ("/", "/api/plans", "/openapi.json"):
            assert web.get(path).status_code == web.get(path, headers={"Authorization": "Bearer no"}).status_code == 401
            assert web.get(path, headers={"Authorization": "Bearer open-sesame", "Host": "plans.example"}).is_success
            assert web.get(path, auth=("anyone", "open-sesame")).is_success
