"""Shipments held against an award."""

import random
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pytest

import planner
from tests.support import logs
from tests.support.browser import cells_of
from tests.support.networks import write_folder

LANES = """lane,from,to,kind,cost,capacity,carrier,shortfall_cost
york,Leeds,York,contract,100,4,Ash,30
bath,Leeds,Bath,contract,200,1,Elm,0
"""
APRIL = date(2025, 4, 7)


def weeks(start, count, *loads):
    """Each load is a destination, a carrier and what was paid, and they go on Mondays and Fridays in turn."""
    return [
        (start + timedelta(7 * week + 4 * (i % 2)), "Leeds", to, "van", carrier, paid)
        for week in range(count)
        for i, (to, carrier, paid) in enumerate(loads)
    ]


def awarded(installation, tmp_path, **options):
    folder = tmp_path / "n"
    logs.write_log(folder / "shipments.csv", weeks(logs.MONDAY, 8, *[("York", "Oak", 150)] * 4, ("Bath", "Oak", 300)))
    (folder / "lanes.csv").write_text(LANES)
    return installation.api.approve(installation.api.solve(folder, objective="mean", **options).id, by="tester")


def tracked(installation, tmp_path, rows, **options):
    return installation.api.track("n", shipments=logs.write_log(tmp_path / "april.csv", rows), **options)


KEPT = [*[("York", "Ash", 100)] * 4, ("Bath", "Elm", 200)]


@pytest.mark.parametrize("award", ["volume", "share"])
def test_an_award_that_is_kept_holds_whatever_is_new(embedded, tmp_path, award):
    awarded(embedded, tmp_path, award=award)
    found = tracked(embedded, tmp_path, weeks(APRIL, 4, *KEPT, *[("Ely", "Oak", 500)] * 9))
    assert (found.verdict, found.periods, found.idle) == ("holds", 4, ())
    assert (found.spend.spent, found.spend.on_new_routes, found.spend.expected) == (20_400, 18_000, 2_400)
    assert [(route.destination, route.money, route.is_new) for route in found.rebid] == [("Ely", 1_800, True)]


def test_each_kind_of_drift_has_its_figures(each, tmp_path):
    plan = awarded(each, tmp_path)
    each.api.solve("n", no_contracts=True)
    rows = weeks(APRIL, 2, ("York", "Ash", 110.01), ("York", "Ash", 90), ("York", "Oak", 160))
    found = tracked(each, tmp_path, rows)
    assert (found.plan, found.verdict, len(found.drift), found.idle) == (plan.id, "drifting", 3, ("bath",))
    assert (found.on_award, found.off_award) == (planner.Hauled(4, Decimal("400.02"), 4), planner.Hauled(2, 320, 2))
    ash = found.carriers[0]
    assert (ash.awarded, ash.due, ash.hauled, ash.short, ash.shortfall_charge) == (8, 6, 4, 4, 120)
    assert [(route.destination, route.money) for route in found.rebid] == [("York", Decimal("260.02")), ("Bath", 40)]

    again = tracked(each, tmp_path, weeks(APRIL, 3, *KEPT))
    tracked(each, tmp_path, weeks(APRIL, 3, *KEPT))
    assert again.earlier == (found.summary,)
    kept = each.history_sql("SELECT verdict, off_award_units FROM trackings ORDER BY last_date")
    assert list(map(tuple, kept)) == [("drifting", 2), ("holds", 0)]
    assert [run.status for run in each.api.runs(limit=3)] == ["holds", "holds", "drifting"]
    each.api.backup(tmp_path / "all.zip")
    each.wipe()
    each.api.restore(tmp_path / "all.zip")
    assert tracked(each, tmp_path, weeks(APRIL, 3, *KEPT), keep=False).earlier == (found.summary,)


def test_every_row_lands_in_one_part_and_the_sums_match_to_the_cent(embedded, tmp_path):
    plan = embedded.api.solve(logs.tender(tmp_path / "n", embedded.api), award="share", objective="mean")
    rates = {(c.route, c.carrier): c.rate for c in plan.contracts}
    for seed in range(5):
        rng = random.Random(seed)
        rows = [(*row[:4], rng.choice(["Ash", "Elm", "Oak"]), row[5]) for row in logs.shipments(range(13, 20), seed)]
        expected, overpaid = {part: [] for part in ("on_award", "off_award", "not_awarded")}, 0
        for _, *route, carrier, paid in rows:
            rate, paid = rates.get((tuple(route), carrier)), Decimal(f"{paid:.2f}")
            is_awarded = tuple(route) in {own for own, _ in rates}
            expected["on_award" if rate else "off_award" if is_awarded else "not_awarded"].append(paid)
            overpaid += max(paid - rate, 0) if rate else 0
        found = tracked(embedded, tmp_path, rows)
        assert {part: getattr(found, part) for part in expected} == {
            part: planner.Hauled(len(paid), sum(paid), len(paid)) for part, paid in expected.items()
        }
        assert (found.overpaid, found.total.paid) == (overpaid, sum(route.paid for route in found.routes))


def test_a_bad_month_is_not_hidden_by_many_good_ones(embedded, tmp_path):
    awarded(embedded, tmp_path, award="share")
    rows = weeks(APRIL, 40, *KEPT) + weeks(APRIL + timedelta(280), 4, *[("York", "Oak", 100)] * 4, KEPT[-1])
    (reason,) = tracked(embedded, tmp_path, rows).drift
    assert reason.startswith("Since 2026-01-10: Awarded carriers did not haul 80")


def test_a_route_that_is_lost_to_others_at_the_same_rate_is_bid_again(embedded, tmp_path):
    awarded(embedded, tmp_path, award="share")
    (route,) = tracked(embedded, tmp_path, weeks(APRIL, 4, *[("York", "Oak", 100)] * 4, KEPT[-1])).rebid
    assert (route.destination, route.money) == ("York", 160)


def test_the_command_writes_a_workbook_and_says_what_it_lacks(embedded, tmp_path):
    awarded(embedded, tmp_path)
    nothing = embedded.run("track", "n")
    assert (nothing.code, "--shipments" in nothing.err) == (2, True)
    file = logs.write_log(tmp_path / "april.csv", weeks(APRIL, 2, ("York", "=Fir", 160), ("York", "=Fir", 161)))
    result = embedded.run("track", "n", "--shipments", file, "--strict", "-o", tmp_path / "track.xlsx")
    assert (result.code, "The award is drifting" in result.out) == (3, True)
    assert any("=Fir" in row for row in cells_of((tmp_path / "track.xlsx").read_bytes()))
    assert embedded.run("track", "n", "--shipments", file, "--json").json["off_award"]["paid"] == 642
    file.write_text("date,from,to,product,paid\n2025-04-07,Leeds,York,van,100\n")
    assert "no shipment names one" in " ".join(embedded.run("track", "n", "--shipments", file).err.split())


def test_periods_of_unknown_length_are_not_held_against_dates(embedded, tmp_path):
    demand = "scenario,from,site,demand\nlow,Leeds,York,3\nhigh,Leeds,York,4\n"
    lanes = LANES + "spot,Leeds,York,spot,150,,,\n"
    embedded.api.solve(write_folder(tmp_path / "n", lanes, demand, sites="site\nLeeds\nYork\nBath\n"))
    found = tracked(embedded, tmp_path, weeks(APRIL, 2, *KEPT[:2]))
    assert (found.periods, found.spend, found.on_award.units, found.verdict) == (None, None, 4, "holds")
    assert "no days, weeks or months" in found.cautions[-1]


@pytest.mark.parametrize("award", ["volume", "share"])
def test_a_rebid_changes_only_the_routes_that_were_bid_again(each, tmp_path, award):
    plan = awarded(each, tmp_path, award=award)
    later = weeks(APRIL, 20, *KEPT, ("Ely", "Oak", 500), ("Ely", "Oak", 501))
    each.api.import_network(logs.write_log(tmp_path / "later.csv", later), add_to="n")
    assert each.api.track("n").first_date == APRIL
    assert each.api.bid_sheet("n", tmp_path / "sheet.xlsx", rebid="n").routes == 1
    assert "York" not in str(list(openpyxl.load_workbook(tmp_path / "sheet.xlsx").active.values))
    book = openpyxl.load_workbook(tmp_path / "sheet.xlsx")
    row = next(row for row in book.active.iter_rows() if row[1].value == "Ely")
    header = next(cells for cells in book.active.iter_rows() if cells[0].value == "From")
    book.active["B3"] = "Ash"
    next(cell for cell, title in zip(row, header, strict=True) if str(title.value).startswith("Rate")).value = 50
    book.save(tmp_path / "ash.xlsx")
    each.api.import_network(tmp_path / "ash.xlsx", add_to="n")

    free, kept = (each.api.solve("n", objective="mean", market=-0.9, rebid=r, award=award) for r in (None, plan.id))
    assert {c.destination for c in free.contracts} <= {"Ely"}
    assert {c.destination for c in kept.contracts} >= {"York", "Bath"}
    again = each.api.solve("n", objective="mean", recent=20, rebid="n")
    new = {c.lane: (c.load, c.share) for c in again.contracts}
    assert new.items() > {c.lane: (c.load, c.share) for c in plan.contracts}.items()
    assert (again.options.rebid, each.api.plan(again.id).out_of_date) == (plan.id, False)
    assert each.api.plan(again.id).options == again.options
    assert {bid.destination for bid in each.api.explain(again.id).lost_bids} <= {"Ely"}
    assert each.api.approve(again.id, by="tester").approved


def test_a_rebid_keeps_the_load_of_each_season(embedded, tmp_path):
    api, york = embedded.api, ("York", "Oak", 150)
    rows = weeks(logs.MONDAY, 13, york, york) + weeks(APRIL, 12, york, york, york, york)
    logs.write_log(tmp_path / "n" / "shipments.csv", rows)
    (tmp_path / "n" / "lanes.csv").write_text("".join(LANES.splitlines(keepends=True)[:2]))
    plan = api.approve(api.solve(tmp_path / "n", objective="mean", seasons="quarter").id, by="tester")
    assert plan.season_loads == {"Q1": {"york": 2}, "Q2": {"york": 4}}
    later = weeks(APRIL + timedelta(84), 4, *KEPT[:4], ("Ely", "Oak", 500))
    api.import_network(logs.write_log(tmp_path / "later.csv", later), add_to="n")

    free, kept = (api.solve("n", objective="mean", seasons="quarter", market=-0.9, rebid=r) for r in (None, plan.id))
    assert not free.contracts
    assert kept.season_loads.items() >= plan.season_loads.items()


def test_a_new_bid_has_to_beat_spot_and_not_the_contract_that_it_replaces(embedded, tmp_path):
    awarded(embedded, tmp_path, award="share")
    later = weeks(APRIL, 8, *KEPT[1:], ("York", "Oak", 160))
    embedded.api.import_network(logs.write_log(tmp_path / "later.csv", later), add_to="n")
    embedded.set_lane("york", "cost", 130)
    plan = embedded.api.solve("n", rebid="n", objective="mean", recent=8, review=True)
    assert [(c.lane, c.share, c.spot_rate) for c in plan.award.contracts] == [("york", 1, 160), ("bath", 1, 300)]


def test_only_the_time_that_the_log_spans_counts(embedded, tmp_path):
    awarded(embedded, tmp_path)
    apart = tracked(embedded, tmp_path, weeks(APRIL, 2, *KEPT) + weeks(APRIL + timedelta(91), 2, *KEPT))
    assert (apart.verdict, apart.periods) == ("holds", 4)
    assert "between 2025-04-18 and 2025-07-07" in apart.cautions[0]
    assert (
        tracked(embedded, tmp_path, weeks(APRIL, 2, *KEPT) + weeks(APRIL + timedelta(14), 1, KEPT[0])).periods == 2.61
    )


def test_unnamed_carriers_are_no_drift_but_routes_that_dry_up_are(embedded, tmp_path):
    awarded(embedded, tmp_path, award="share")
    unnamed = tracked(embedded, tmp_path, weeks(APRIL, 4, *KEPT[2:], *[("York", "", 100)] * 2))
    assert (unnamed.verdict, unnamed.off_award.units, len(unnamed.cautions)) == ("holds", 8, 1)
    (reason,) = tracked(embedded, tmp_path, weeks(APRIL, 8, KEPT[-1], *[("Ely", "Ash", 100)] * 4)).drift
    assert "where the plan counted on 40" in reason


def test_a_known_carrier_with_a_legal_form_is_that_carrier(embedded, tmp_path):
    awarded(embedded, tmp_path)
    found = tracked(embedded, tmp_path, weeks(APRIL, 2, *[("York", "ASH Ltd.", 100)] * 4, KEPT[-1]))
    assert (found.off_award.units, "read 'ASH Ltd.' as 'Ash'" in str(embedded.notices)) == (0, True)
