"""Matrices, the textbook's table, a sheet for each month or carrier, and rows that repeat. All are made up."""

import pytest

from planner import ReadOptions
from planner.files.additions import with_demand
from planner.files.writing.export import write_network
from planner.periods.timeline import timeline
from planner_domain.tables import Route
from tests.support.files import answered, followed, needs, questions, rates, read, rows_of, write_book

LANES = "from,to,cost\nMill,Arden,4\nMill,Birch,6\nPort,Arden,7\nPort,Birch,8\n"
RATES = [("Mill", "Arden", 4), ("Mill", "Birch", 6), ("Port", "Arden", 7), ("Port", "Birch", 8)]
MONTHS = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"]


@pytest.mark.parametrize(
    "demand",
    [
        "From/To,Arden,Birch\nMill,10,\nPort,,4\n",
        ",Arden,Birch,Total\nMill,10,0,10\nPort,0,4,4\nTotal,10,4,14\n",
        "Birch,Arden,From/To\n-,-,\n,10,Mill\n4,,Port\n",
        ",Mill,Port\nArden,10,\nBirch,-,4\n",
        "Week,Origin,Arden,Birch\nW1,Mill,10,\nW1,Port,,4\n",
    ],
)
def test_demand_as_a_matrix(shops, demand):
    network = read(shops(lanes=LANES, demand=demand, sites=None))
    assert (network.pairs, network.pair_demand.tolist()) == (
        (Route("Mill", "Arden"), Route("Port", "Birch")),
        [[10, 4]],
    )


def test_a_slip_in_its_names_does_not_make_a_matrix_a_grid(shops):
    path = shops(lanes=LANES, demand="Origin,ARDEN,BIRCH\nMill,10,\nPort,,4\n", sites=None)
    assert followed(path).pairs == (Route("Mill", "Arden"), Route("Port", "Birch"))


@pytest.mark.parametrize(
    "table",
    [
        ",Arden,Birch,Supply\nMill,4,6,12\nPort,7,8,20\nDemand,10,9,\n",
        "Unit costs\nFrom / To,Arden,Birch,Capacity\nMill,4,6,12\nPort,7,8,20\nTotal requirement,10,9,32\n",
        "Customer,Mill,Port,Demand\nArden,4,7,10\nBirch,6,8,9\nSupply,12,20,\n",
    ],
)
def test_the_textbooks_table(shops, table):
    path = shops(lanes=table, demand=None, sites=None)
    network = read(path)
    assert (rates(network), needs(network)) == (RATES, {"base": {"Arden": 10, "Birch": 9}})
    assert network.supply_in_force().tolist() == [[0, 0, 12, 20]]
    assert read(path / "lanes.csv") == network


def test_a_matrix_may_be_turned_and_its_sites_may_have_any_names(shops):
    assert rates(read(shops(lanes=",Mill,Port\nArden,4,7\nBirch,6,8\n", sites=None))) == RATES
    lanes, demand = ",ID,Total\nMIN,4,6\n", "Site,Qty\nID,1\nTotal,2\n"
    found = [("MIN", "ID", 4), ("MIN", "Total", 6)]
    assert rates(read(shops(lanes=lanes, demand=demand, sites="Site,Supply\nMIN,9\n"))) == found
    path = shops(lanes=lanes, demand=demand, sites=None)
    assert rates(answered(path, questions(path)[0].choices[1])) == found


def test_the_site_is_the_column_that_has_sites(shops):
    assert needs(read(shops(demand=",demand\nArden,3\n", sites=",supply\nMill,9\n"))) == {"base": {"Arden": 3}}
    history = "customer_id,origin_city,dest_city,loads\nC1,Mill,Arden,3\n"
    assert read(shops(demand=history)).pairs == (Route("Mill", "Arden"),)


def test_a_log_is_no_grid(shops):
    path = shops(demand="Ref,Origin,Destination,Due_Hours,Drive_Hours\nR1,Mill,Arden,24,3\nR2,Mill,Birch,48,5\n")
    assert "no demand column" in questions(path)[0].problem
    assert answered(path, "column demand=").pair_demand.tolist() == [[1, 1]]


def test_a_sheet_for_each_month(shops, tmp_path):
    sheets = {"Jan 2025": rows_of("Site,Qty\nArden,1"), "Feb 2025": rows_of("Site,Qty\nArden,2")}
    write_book((path := shops(demand=None)) / "demand.xlsx", sheets)
    book = write_book(tmp_path / "all.xlsx", {"lanes": rows_of(LANES), **sheets, "Total": rows_of("Site,Qty\nArden,3")})
    assert needs(read(path)) == needs(read(book)) == {"Jan 2025": {"Arden": 1}, "Feb 2025": {"Arden": 2}}
    write_book(path / "demand.xlsx", dict.fromkeys(("Jan", "Feb"), rows_of("Week,Site,Qty\n1,Arden,1\n2,Arden,2")))
    assert read(path).scenarios == ("Feb 1", "Feb 2", "Jan 1", "Jan 2")


@pytest.mark.parametrize(
    "titles", [("", ""), ("Carrier:,Ash\n", "Carrier: Elm\n"), ("Bid from Ash\n", "Quote by Elm\n")]
)
def test_a_sheet_for_each_carrier_where_a_blank_is_no_bid(shops, titles):
    names = ("Bid 1", "Bid 2") if titles[0] else ("Bid Ash", "Bid Elm")
    rows = "Origin,Destination,Rate\nMill,Arden,4\nMill,Birch,\n"
    path = shops(
        lanes=None,
        demand="site,qty\nArden,1\n",
        **{name: title + rows for name, title in zip(names, titles, strict=True)},
    )
    assert [lane.carrier for lane in answered(path, "table lanes=Bid*", "contracts *").lanes] == ["Ash", "Elm"]


def test_two_rounds_are_not_on_offer_at_once(shops):
    path = shops(lanes=None, **dict.fromkeys(("Round 1", "Round 2"), LANES))
    assert "If one replaces another" in questions(path, [("table", "lanes=Round*")])[0].problem
    assert len(answered(path, "table lanes=Round*", "ignore (sheet)").lanes) == 8


@pytest.mark.parametrize("slip", ["ASH FREIGHT", "Ash Freight Ltd.", "Ash Frieght", "Ash"])
def test_a_carrier_that_is_typed_in_two_ways(shops, tmp_path, slip):
    rows = f"Mill,Arden,4,Ash Freight\nMill,Birch,5,Ash Freight\nPort,Birch,6,{slip}\n"
    path = shops(lanes=f"from,to,cost,carrier\n{rows}")
    one, two = (answered(path, choice) for choice in questions(path)[0].choices)
    assert [len({lane.carrier for lane in network.lanes}) for network in (one, two)] == [1, 2]
    write_network(two, tmp_path / "out")
    assert read(tmp_path / "out") == two


ORDERS = "Order,Week,Site,Qty\nA1,W1,Arden,3\n", "A2,W1,Arden,7\n", "Order,Week,Site,Qty\n"


@pytest.mark.parametrize(
    ("tables", "is_sure"),
    [
        ({"orders-1": ORDERS[0] + ORDERS[1], "orders-2": ORDERS[2] + ORDERS[1]}, True),
        ({"orders-1": ORDERS[0] + ORDERS[1].replace("7", "6"), "orders-2": ORDERS[2] + ORDERS[1]}, False),
        ({"orders": ORDERS[0] + ORDERS[1] * 2}, True),
        ({"orders": "Load ID,Site,Qty,Charge type\nL1,Arden,10,Linehaul\nL1,Arden,10,Fuel\n"}, False),
        ({"orders": "Week,Site,Carrier,Qty\nW1,Arden,Ash,6\nW1,Arden,Elm,6\nW1,Birch,Ash,4\nW1,Birch,Elm,4\n"}, False),
    ],
)
def test_rows_that_repeat_others_are_not_counted_twice(shops, tables, is_sure):
    path, named = shops(demand=None, **tables), "table demand=orders*"
    once = answered(path, named, "repeats once")
    assert (once.demand.sum(), followed(path, named)) == (10, once if is_sure else None)
    assert sum(table.left_out.get("repeats of other rows", 0) for table in once.provenance.tables) > 0
    assert answered(path, named, "repeats sum").demand.sum() > 10


def test_a_volume_beside_each_bid_counts_once(shops):
    path = shops(
        demand=None, sites=None, lanes="from,to,Loads,Carrier,Rate\nMill,Arden,10,Ash,9\nMill,Arden,10,Elm,8\n"
    )
    assert followed(path, "table lanes=lanes", "table demand=lanes").pair_demand.tolist() == [[10]]


@pytest.mark.parametrize("label", ["FY{year},{month}", "20{year},{month}", ",FY{year} {month}"])
def test_a_fiscal_year_keeps_its_order(shops, label):
    labels = [label.format(year=year, month=month) for year in (24, 25) for month in MONTHS]
    rows = "".join(f"{name.strip(',')},Arden,{i}\n" for i, name in enumerate(labels, 1))
    network = read(shops(demand=("Month" if label[0] == "," else "Fiscal year,Month") + f",Site,Qty\n{rows}"))
    assert network.demand[timeline(network.scenarios).order, 0].tolist() == list(range(1, 25))
    assert network.labels.period == "month"
    later = shops(demand=f"Month,Site,Qty\n{network.scenarios[-1].split()[0].replace('25', '26')} Jul,Arden,1\n")
    assert with_demand(network, later / "demand.csv", ReadOptions()).network.scenarios[0].endswith("26 P01 Jul")


def test_a_calendar_year_beside_an_iso_week(shops):
    rows = (
        ("2024-01-03", 2024, 1, 6),
        ("2024-12-23", 2024, 52, 5),
        ("2024-12-30", 2024, 1, 4),
        ("2025-01-02", 2025, 1, 2),
    )
    dated = shops(demand="Date,Year,Week,Qty,Site\n" + "".join(",".join(map(str, row)) + ",Arden\n" for row in rows))
    assert [units["Arden"] for units in needs(followed(dated)).values()] == [6, 5, 6]
    bare = shops(demand="Year,Week,Qty,Site\n" + "".join(",".join(map(str, row[1:])) + ",Arden\n" for row in rows))
    assert ("calendar's year" in questions(bare)[0].problem, followed(bare)) == (True, None)
