"""The site under a path, as behind a proxy."""

import re
from html import unescape
from urllib.parse import urljoin, urlsplit

import pytest

from tests.support.browser import cells_of
from tests.support.installation import ROOT, wait_for
from tests.support.networks import DEMAND, LANES, write_folder

UNDER = "/tools/freight"
ANY_ADDRESS = re.compile(r'\s(?:href|src|action)="([^"]*)"|\s(?!value=)[\w-]+="(/[^"]*)"')
"""Whatever attribute holds it, so that one that the server does not know of is found."""


def test_no_link_of_any_page_leaves_the_root(embedded, serve):
    for objective in ("worst", "mean"):
        plan = embedded.api.solve(ROOT / "examples" / "truckload-tender", objective=objective, gap=0.05)
    embedded.api.approve(plan.id, by="buyer")
    web = serve(embedded, "--write", "--root-path", UNDER)
    web.ended(web.start(plan.network, gap=0.05))
    upload = web.post(f"{UNDER}/uploads", files=[("files", ("lanes.csv", LANES))])
    waiting, kinds = [f"{UNDER}/", f"{UNDER}/no-such-page", upload.headers["location"]], {}
    while waiting:
        address = waiting.pop()
        parts = urlsplit(address)
        assert parts.path.startswith(f"{UNDER}/"), address
        if (kind := re.sub(r"\b[pju][0-9a-f]{12}\b", "ID", parts.path.removeprefix(UNDER))) in kinds:
            continue
        answer = web.get(address)
        kinds[kind] = answer.status_code
        found = [answer.headers["location"]] if answer.is_redirect else []
        if "html" in answer.headers.get("content-type", "") and "content-disposition" not in answer.headers:
            found += [unescape(named or other) for named, other in ANY_ADDRESS.findall(answer.text)]
        waiting += [urljoin(address, link) for link in found if not link.startswith(("data:", "#"))]
    assert [kind for kind, status in kinds.items() if status == 404 or status >= 500] == ["/no-such-page"]
    expected = "/jobs/ID", "/uploads/ID", "/plans/ID/files/award.xlsx", "/network/rules", "/static/workbench.js"
    assert [kinds[kind] for kind in expected] == [200] * 5

    assert web.get(f"{UNDER}/api/plans?limit=1").links["next"]["url"].startswith(f"{UNDER}/api/plans?")
    assert web.get(f"{UNDER}/plans/").headers["location"] == f"{web.address}{UNDER}/plans"
    assert web.get(f"{UNDER}/openapi.json").json()["servers"] == [{"url": UNDER}]
    assert web.get("/runs").text == web.get(f"{UNDER}/runs").text  # as a proxy asks that takes the root off


def test_forms_lead_from_an_upload_to_an_approved_plan_and_its_workbook(embedded, serve):
    embedded.api.add_user("buyer", role="admin", password="a long password")
    web = serve(embedded, "--write", "--root-path", UNDER)
    web.follow_redirects, web.headers["accept"] = True, "text/html"

    def submit(page, ending, **sent):
        action = re.search(rf'action="({UNDER}[^"]*{ending})"', page.text)[1]
        answer = web.post(unescape(action), **sent)
        assert (answer.status_code, answer.url.path.startswith(f"{UNDER}/")) == (200, True), answer.text
        return answer

    home = submit(web.get(UNDER), "/sign-in", data={"name": "buyer", "password": "a long password"})
    assert [cookie.path for cookie in web.cookies.jar] == [f"{UNDER}/"]
    upload = submit(home, "/uploads", files=[("files", ("lanes.csv", LANES)), ("files", ("demand.csv", DEMAND))])
    network = submit(upload, "/uploads/u[0-9a-f]+", data={"name": "n", "keep": "yes"})
    assert network.url.path == f"{UNDER}/network"
    job = submit(web.get(f"{UNDER}/network/plan?network=n&command=solve"), "command=solve")
    outcome = wait_for(lambda: re.search(r'data-outcome="([^"]+)"', web.get(job.url).text))[1]
    approved = submit(web.get(outcome), "/approval")
    workbook = web.get(re.search(rf'href="({UNDER}[^"]*award.xlsx)" data-download>Download', approved.text)[1])
    (plan,) = embedded.api.plans(approved=True)
    assert (plan.cost, plan.approved_by) == (74, "buyer")
    assert any(74 in row for row in cells_of(workbook.content))
    submit(web.get(f"{UNDER}/account"), "/sign-out")
    assert not web.cookies


def test_a_users_text_is_left_as_it_is(embedded, serve, tmp_path):
    name = '<a href="/x"> src="/y'
    embedded.api.import_network(write_folder(tmp_path / "n"), name=name)
    assert name in unescape(serve(embedded, "--root-path", UNDER).get(UNDER).text)


@pytest.mark.parametrize("root", ["/a b", "/a/../b", '/a"', "https://example.com/a", "/plans", "api/v1", "/static"])
def test_a_root_that_will_not_do_is_refused(embedded, root):
    result = embedded.run("serve", "--port", 0, "--root-path", root)
    assert (result.code, result.err.startswith("--root-path: ")) == (2, True)
