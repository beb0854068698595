"""Loops, rebates, closed lanes, site limits and every term: each plan can be explained and written up."""

import io
import random
import re
from fractions import Fraction

import openpyxl
import pytest
from msgspec.structs import replace

from planner.documents.workbook import workbook_of
from planner.judging.horizon import concluded
from planner.planning.effort import Effort
from planner.reporting.picture import picture
from planner.reporting.writing import award_document, page_of
from tests.support import aims, oracle
from tests.support.networks import any_digraph, with_everything
from tests.support.tenders import assessed

SEEDS = 40


def assert_shows_the_true_plan(network, plan, page, workbook):
    """Both list just the plan's contracts, and each scenario at the cost that the oracle finds."""
    fees = aims.fees(network, plan.loads)
    costs = {
        name: float(Fraction(oracle.scenario_cost(network, s, plan.loads)) + fees)
        for s, name in enumerate(network.scenarios)
    }
    book = openpyxl.load_workbook(io.BytesIO(workbook), read_only=True)
    for table in (lambda name, _: rows_on(page, name), lambda _, sheet: rows_in(book, sheet)):
        for is_signed, names in enumerate([("contracts", "Award"), ("signed", "Already signed")]):
            header, *rows = table(*names)
            volume = next((i for i, title in enumerate(header) if title.startswith("Committed volume")), None)
            lanes = [a for a in network.lanes if plan.loads.get(a.name) and (a.signed is not None) == is_signed]
            expected = [[a.name, a.origin, a.destination, plan.loads[a.name]] for a in lanes]
            assert sorted([*row[:3], int(row[volume])] for row in rows if row[1]) == sorted(expected)
        shown = {row[0]: float(row[1]) for row in table("scenarios", "Scenarios") if row[0] in costs}
        assert shown == pytest.approx(costs, abs=0.00501)


def rows_on(page, name):
    table = page.partition(f'<table id="{name}">')[2].partition("</table>")[0]
    cells = (re.findall(r"<t[dh][ >].*?</t[dh]>", row) for row in re.findall(r"<tr.*?</tr>", table, re.S))
    return [[re.sub(r"<.*?>|,", "", cell) for cell in row] for row in cells] or [[]]


def rows_in(book, sheet):
    return [row for row in book[sheet].values if any(row)] if sheet in book else [[]]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("draw", [lambda rng: any_digraph(rng, terms=True), with_everything])
def test_fuzzed_plans_are_explained_and_reported(draw):
    plans = awards = 0
    for seed in range(SEEDS):
        rng = random.Random(seed)
        network = draw(rng)
        if (plan := aims.aimed(network, objective=rng.choice(["worst", "mean", "tail"]))).cost is None:
            continue
        found, plans = assessed(plan, network), plans + 1
        with_room = {
            a.name for a in network.lanes if a.contract and a.signed is None and plan.loads[a.name] < a.capacity
        }
        assert {bid.lane for bid in found.lost_bids} == with_room, seed
        assert all(bid.winning_rate is None or bid.winning_rate <= bid.rate for bid in found.lost_bids), seed
        assert sum(total.fees for total in found.carriers) == aims.fees(network, plan.loads), seed
        assert all(0 <= contract.use <= 1 for contract in found.award.contracts), seed
        found = replace(found, award=concluded(found.award, plan))
        document = award_document(plan, found, picture(plan, network, found, Effort()))
        assert_shows_the_true_plan(network, plan, page_of(document), workbook_of(document))
        awards += bool(plan.contracts)
    assert plans >= 5
    assert awards >= 2
