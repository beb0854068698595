"""The scheduled job reads its files again, and tells a listener of the test's own."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import planner
from planner.scheduling import webhook
from tests.support import logs
from tests.support.networks import write_folder
from tests.support.systems import WINDOWS

SECRET = "s3cr3t-token"
LANES = "lane,from,to,kind,cost,carrier,product\nvan,Leeds,York,contract,350,Ash,van\n"


@pytest.fixture
def listener(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            status = server.refusals.pop() if server.refusals else 200
            server.heard += [body["text"]] * (status == 200)
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(webhook, "PAUSES", (0, 0, 0))
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.heard, server.refusals, server.address = [], [], f"http://127.0.0.1:{server.server_port}/{SECRET}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def export(folder, months, drifts_from=99):
    """Twelve weeks of history, and then months of four weeks in which Ash charges its rate until it drifts."""
    rows = logs.shipments(range(12))
    for month in range(months):
        for *row, product, carrier, paid in logs.shipments(range(12 + 4 * month, 16 + 4 * month)):
            is_awarded = (*row[1:], product) == logs.VAN
            rows.append((*row, product, carrier, (420 if month >= drifts_from else 350) if is_awarded else paid))
    return logs.write_log(folder / "shipments.csv", rows)


def approved(installation, folder):
    export(folder, 0)
    (folder / "lanes.csv").write_text(LANES)
    return installation.api.approve(installation.api.solve(folder, award="share", objective="mean").id, by="tester")


def test_a_year_with_a_drift_a_broken_export_and_a_recovery_is_three_messages(each, tmp_path, listener):
    approved(each, folder := tmp_path / "n")
    codes, told = [], ""
    for month in range(1, 13):
        file = export(folder, month, drifts_from=4)
        if month in (8, 9):
            file.write_bytes(file.read_bytes()[:-3] if month == 8 else file.read_bytes().split(b"2025-03")[0])
        before = each.api.networks()
        result = each.run("reoptimize", "--all", "--refresh", "--notify", listener.address, "--log-json", "--json")
        codes, told = [*codes, result.code], told + result.out + result.err
        assert (each.api.networks()[0].revision == before[0].revision) == (month in (8, 9))
    assert codes == [0] * 7 + [2, 2] + [0] * 3
    drift, broken, recovery = listener.heard
    assert drift.startswith("n: Its award is drifting.") and "above the awarded rates" in drift
    assert broken.startswith("n failed.") and "half written" in broken
    assert recovery.startswith("n has recovered. Its award is drifting.")
    trend = each.history_sql("SELECT verdict FROM trackings ORDER BY last_date")
    assert [verdict for (verdict,) in trend] == ["holds"] * 4 + ["drifting"] * 6
    assert SECRET not in told + str(each.api.runs()) + str(each.history_sql("SELECT * FROM notifications"))
    assert each.run("reoptimize", "n", "--strict").code == 3


def test_a_message_is_tried_again_and_then_goes_with_the_next_run(embedded, tmp_path, listener):
    approved(embedded, folder := tmp_path / ("@all" if WINDOWS else "<!channel> @all"))
    (folder / "lanes.csv").unlink()
    listener.refusals += [302, 500, 503]
    embedded.api.reoptimize(refresh=True, notify=listener.address)
    assert (listener.heard, "(HTTP 302)" in embedded.notices[-1], SECRET in str(embedded.notices)) == ([], True, False)
    (folder / "lanes.csv").write_text(LANES)
    listener.refusals += [500]
    for _ in range(2):
        embedded.api.reoptimize(refresh=True, notify=listener.address)
    assert [("has shrunk" in text, "recovered" in text) for text in listener.heard] == [(True, False), (False, True)]
    assert not any("<" in text or "@all" in text for text in listener.heard)
    with pytest.raises(planner.UsageError) as caught:
        embedded.api.reoptimize(notify=f"file:///{SECRET}")
    assert SECRET not in str(caught.value)


def test_edits_to_rules_lanes_and_bids_outlive_new_files(each, tmp_path):
    approved(each, folder := tmp_path / "n")
    each.set_lane("van", "cost", 340)
    each.api.change_rule("n", None, "load rule=cap carrier=Ash max=3")
    each.api.bid_sheet("n", tmp_path / "blank.xlsx")
    sheet = logs.fill_in(tmp_path / "blank.xlsx", tmp_path / "elm.xlsx", "Elm", {logs.REEFER: (520,)})
    each.api.import_network(sheet, add_to="n")
    for month in (1, 2):
        export(folder, month)
        (outcome,) = each.api.reoptimize(refresh=True)
        assert outcome.message.startswith("Its files have changed, and add 4 weeks.")
        plan = each.api.plan(outcome.plan)
        assert {(c.carrier, c.rate) for c in plan.contracts} == {("Ash", 340), ("Elm", 520)}
        assert plan.hauled["van"] <= 3


def test_edited_demand_stays_unless_the_files_change_it_too_and_a_question_fails(embedded, tmp_path):
    def refreshed(*rows, header="scenario,site,demand"):
        (tmp_path / "n" / "demand.csv").write_text("\n".join([header, *rows, ""]))
        return embedded.api.reoptimize(refresh=True)[0]

    lanes = "from,to,cost\nMill,Arden,1\n"
    embedded.api.solve(write_folder(tmp_path / "n", lanes, "scenario,site,demand\nw1,Arden,1\n", "site\nMill\nArden\n"))
    (tmp_path / "edit.csv").write_text("scenario,site,demand\nw1,Arden,7\n")
    embedded.api.import_network(tmp_path / "edit.csv", add_to="n", overlap="replace")
    assert refreshed("w1,Arden,1", "w2,Arden,2").cost == 7
    assert "would undo" in refreshed("w1,Arden,3", "w2,Arden,2").message
    asked = refreshed("w1,Arden,1,no", "w2,Arden,2,no", "w3,Arden,9,yes", header="scenario,site,demand,cancelled")
    assert (asked.status, "cancelled" in asked.message) == ("failed", True)
    assert embedded.api.graph("n").nodes["Arden"]["demand"] == {"w1": 7, "w2": 2}


def test_a_month_that_was_added_by_hand_gives_way_to_the_export(embedded, tmp_path):
    approved(embedded, folder := tmp_path / "n")
    embedded.api.import_network(logs.write_log(tmp_path / "april.csv", logs.shipments(range(12, 16))), add_to="n")
    rows = len(export(folder, 2).read_text().splitlines()) - 1
    assert embedded.api.reoptimize(refresh=True)[0].status == "solved"
    assert embedded.api.inspect("n").spend.total.shipments == rows
