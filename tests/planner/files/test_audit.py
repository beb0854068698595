"""Each column is used, shown to be harmless, or asked about. All tables here are made up."""

import random

import msgspec
import pytest

from planner import InputError, ReadOptions
from planner.files.additions import with_demand
from planner.files.reading import read_network
from tests.support.files import answered, faults, followed, needs, notices, questions, rates, read, worst_cost

LANES = "Origin,Destination,Rate\nMill,Arden,100\nMill,Birch,200\nPort,Arden,120\nPort,Birch,150\n"
DEMAND = "Week,Destination,Loads\nW1,Arden,10\nW1,Birch,4\nW2,Arden,6\nW2,Birch,2\n"


def beside(table, header, *values):
    return "".join(
        f"{row},{value}\n" for row, value in zip(table.split("\n")[:-1], [header, *values * 4], strict=False)
    )


def nonsense(rng):
    return "".join(rng.choice("bdfgkpvz") + rng.choice("aeiou") for _ in range(rng.randint(3, 4))).title()


def with_a_new_meaning(rng):
    """Tables with one more column under a header that is no word, and what they cost if it is heeded."""
    origins, sites = (
        rng.sample(names, rng.randint(2, 3)) for names in (["Mill", "Port", "Quay"], ["Arden", "Birch", "Cedar"])
    )
    lanes = [[origin, site, rng.randint(50, 400)] for origin in origins for site in sites]
    demand = [[f"W{week}", site, rng.randint(2, 30)] for week in range(1, rng.randint(3, 5)) for site in sites]
    yes, no = rng.choice([("Y", "N"), ("1", "0"), ("", "x"), ("TRUE", "FALSE"), (nonsense(rng), nonsense(rng))])
    meaning = rng.choice(["limit", "charge", "factor", "lane off", "goods", "row off", "times", "less", "version"])
    limits, true_lanes, true_demand = [None] * len(lanes), [row[:] for row in lanes], [row[:] for row in demand]
    on_lanes, on_demand = None, None
    first = [row[0] == origins[0] for row in lanes]
    if meaning == "limit":
        on_lanes = limits = [rng.randint(0, 9) if is_first else None for is_first in first]
    elif meaning in ("charge", "factor"):
        on_lanes = [rng.randint(1, 90) if meaning == "charge" else rng.choice([1, 1.5, 2]) for _ in lanes]
        for row, figure in zip(true_lanes, on_lanes, strict=True):
            row[2] = row[2] + figure if meaning == "charge" else row[2] * figure
    elif meaning in ("lane off", "goods"):
        on_lanes, limits = (
            [no if is_first else yes for is_first in first],
            [0 if is_first else None for is_first in first],
        )
        on_demand = [yes] * len(demand) if meaning == "goods" else None
    elif meaning == "row off":
        on_demand = [rng.choice([yes, yes, no]) if row[0] != "W1" else yes for row in demand]
        true_demand = [row for row, value in zip(demand, on_demand, strict=True) if value == yes]
    elif meaning == "version":
        on_demand = [yes] * len(demand) + [no] * len(demand)
        demand += [[week, site, units + rng.randint(0, 5)] for week, site, units in demand]
    else:
        on_demand = [rng.randint(1, 2) for _ in demand]
        for row, figure in zip(true_demand, on_demand, strict=True):
            row[2] = row[2] * figure if meaning == "times" else row[2] - figure

    def text(header, rows, title=None, extra=None):
        rows = (
            [header, *rows]
            if extra is None
            else [[*row, value] for row, value in zip([header, *rows], [title, *extra], strict=True)]
        )
        return "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)

    ends, slots, titles = (
        ["Origin", "Destination", "Rate"],
        ["Week", "Destination", "Qty"],
        [nonsense(rng), nonsense(rng)],
    )
    given = {"lanes": text(ends, lanes, titles[0], on_lanes), "demand": text(slots, demand, titles[1], on_demand)}
    return given, {"lanes": text(ends, true_lanes, "capacity", limits), "demand": text(slots, true_demand)}, titles


def test_a_column_of_a_meaning_never_heard_of_gives_the_right_cost_or_a_question(shops):
    asked = 0
    for seed in range(80):
        given, meant, titles = with_a_new_meaning(random.Random(seed))
        cost, path = worst_cost(read(shops(**meant, sites=None))), shops(**given, sites=None)
        try:
            network = read(path)
        except InputError as error:
            assert any(title in str(error) for title in titles), seed
            asked, network = asked + 1, followed(path)
        assert network is None or worst_cost(network) == cost, seed
    assert asked > 70


def test_an_ordinary_file_needs_no_answer_and_says_why(shops):
    lanes, demand = LANES, DEMAND
    for column in (
        ("Notes", "call first", "", "dock 4", "ok"),
        ("Contact email", "a@example.org", "b@example.org"),
        ("Contract #", 4411, 4412),
        ("Origin zip", 40001, 40001, 50002, 50002),
        ("Distance (km)", 120, 340, 150, 210),
        ("Transit days", 1, 2, 2, 1),
        ("Cost centre", "CC1", "CC2"),
        ("Annual volume", 520, 200),
        ("Status", "Active", "Awarded", "Backup"),
        ("Fuel", 0),
    ):
        lanes = beside(lanes, *column)
    for column in (
        ("orderid", 11, 12, 13, 14),
        ("Ship-to address", "1 High St", "2 Low Rd"),
        ("Weight (kg)", 9000, 4100, 6500, 2000),
        ("Freight cost", 1000.5, 800, 650, 410),
        ("Carrier", "Ash", "Elm", "Elm", "Ash"),
        ("Product", "oak", "ash", "ash"),
        ("Cancelled", "N"),
    ):
        demand = beside(demand, *column)
    network = read(shops(lanes=lanes, demand=demand, sites=None))
    assert worst_cost(network) == 1600
    assert [tuple(table.harmless) for table in network.provenance.tables] == [
        t.ignored for t in network.provenance.tables
    ]


def test_a_category_that_follows_the_site_is_harmless_once_that_is_no_chance(shops):
    def history(weeks):
        return "Week,Site,Qty,Gruppe\n" + "".join(f"W{w},Arden,1,A\nW{w},Birch,2,B\n" for w in range(weeks))

    assert read(shops(demand=history(4))).provenance.tables[-1].harmless == {"Gruppe": "it only describes the site"}
    assert "Gruppe" in questions(shops(demand=history(2)))[0].place


def test_a_vendor_beside_contracts_is_the_carrier_and_an_offer_made_twice_gets_a_word(shops):
    path = shops(lanes="from,to,kind,Vendor,cost,capacity\nMill,Birch,spot,,9,\n" + "Mill,Arden,contract,Ash,4,5\n" * 2)
    assert [lane.carrier for lane in read(path).lanes] == ["Ash", "Ash", None]
    assert "row 4, column capacity: the offer is the same as in row 3" in notices(path)


def test_all_questions_come_together_and_their_blanks_do_not_run(embedded, shops):
    lanes = beside(beside(LANES, "Slots", 0, 50, 50, 50), "Gesperrt", "ja", "nein", "nein", "nein")
    path = shops(lanes=lanes, demand=beside(DEMAND, "is_test", "true", "false", "false", "false"), sites=None)
    refused = embedded.run("solve", path)
    assert "3 faults found" in refused.err
    again = embedded.run(*refused.next_command)
    assert (again.code, "WHICH is a blank" in again.err) == (2, True)
    answers = "--column", "capacity=Slots", "--ignore", "Gesperrt", "--where", "is_test=false"
    assert embedded.run("solve", path, *answers, "--json").json["cost"] == 6 * 120 + 2 * 150
    assert embedded.api.import_network(path).action == "unchanged"


@pytest.mark.parametrize(
    ("column", "cost"),
    [
        (("load_was_cancelled", "TRUE", "FALSE", "FALSE", "FALSE"), 900),
        (("Notes", "Cancelled", "", "", ""), 900),
        (("Cancel date", "2025-01-01", "", "", ""), None),
        (("Order state", "draft", "done", "done", "done"), None),
        (("Qty returned", 10, 0, 0, 0), None),
    ],
)
def test_rows_that_may_not_count_are_left_out_only_on_evidence(shops, column, cost):
    path = shops(lanes=LANES, demand=beside(DEMAND, *column), sites=None)
    assert column[0] in questions(path)[0].place
    assert (followed(path) and worst_cost(followed(path))) == cost


def test_what_both_tables_name_keeps_each_row_to_its_own_lanes(shops):
    lanes = beside(LANES, "Equipment", "Van", "Reefer", "Reefer", "Reefer") + "Mill,Birch,900,Van\n"
    cold = read(shops(lanes=lanes, demand=beside(DEMAND, "Vehicle", "reefer"), sites=None))
    assert (cold.products, {lane.product for lane in cold.lanes}) == (["reefer"], {"Van", "reefer"})
    mixed = shops(lanes=lanes, demand=beside(DEMAND, "Trailer type", "Van", "Reefer"), sites=None)
    assert (read(mixed).products, worst_cost(answered(mixed, "ignore Equipment"))) == (["Reefer", "Van"], 1600)
    assert needs(followed(mixed, "where Equipment=Van")) == {"W1": {"Arden": 10}, "W2": {"Arden": 6}}
    by_route = shops(
        lanes=beside(LANES, "Equipment", "Van", "Reefer"),
        demand=beside(DEMAND, "Equipment", "Van", "Reefer"),
        sites=None,
    )
    assert worst_cost(read(by_route)) == 1600


@pytest.mark.parametrize(
    ("tables", "header"),
    [
        ({"lanes": "from,to,Dept,Rate\nMill,Arden,26,4\nMill,Arden,82,9\nMill,Birch,26,5\n"}, "Dept"),
        ({"demand": "Quarter,Week,Site,Qty\nQ1,W1,Arden,1\nQ2,W1,Arden,2\nQ1,W2,Arden,3\n"}, "Quarter"),
        ({"lanes": "from,to,Miles,Calc,Rate\nMill,Arden,250,D,2\nMill,Birch,20,F,300\n"}, "Calc"),
        ({"lanes": "from,to,Rate,Basis\nMill,Arden,2,PM\nMill,Birch,3,PM\n"}, "Basis"),
        ({"lanes": "from,to,Miles,Rate\nMill,Arden,500,2.10\n", "demand": "Site,Loads\nArden,3\n"}, "Miles"),
        ({"sites": "site,supply,Status\nMill,99,Closed\nArden,,Open\n"}, "Status"),
        ({"lanes": "From/To,Arden,Birch,Fuel\nMill,4,5,10%\n"}, "Fuel"),
        ({"carriers": "carrier,Capacity\nAsh,3\n"}, "Capacity"),
    ],
)
def test_a_column_of_any_table_may_be_asked_about(shops, tables, header):
    assert f"column {header}" in questions(shops(**tables))[0].place


def test_a_column_that_says_spot_or_contract_is_the_kind(shops):
    network = read(shops(lanes="from,to,Rate type,Rate\nMill,Arden,Contract,4\nMill,Birch,Spot,5\n"))
    assert [lane.contract for lane in network.lanes] == [True, False]


def test_a_network_of_an_earlier_release_is_asked_only_about_misreadings(shops):
    path = shops(lanes=beside(LANES, "Kaj", "A", "B", "B", "A"), demand=DEMAND, sites=None)
    network = read(path, ignore=["Kaj"])
    earlier = msgspec.structs.replace(network.provenance, read_options=(), is_audited=False)
    again, told = read_network(path, ReadOptions(), earlier.kept_answers)
    assert (again, "It was read as before" in "".join(told)) == (network, True)
    assert read_network(path, ReadOptions(), again.provenance.kept_answers).network == network
    assert with_demand(network.described(earlier), path / "demand.csv", ReadOptions()).network == network

    limited = shops(lanes=beside(LANES, "UpperBound", 4, 50, 50, 50), demand=DEMAND, sites=None)
    earlier = msgspec.structs.replace(
        read(limited, ignore=["UpperBound"]).provenance, read_options=(), is_audited=False
    )
    with pytest.raises(InputError, match="UpperBound"):
        read_network(limited, ReadOptions(), earlier.kept_answers)


@pytest.mark.parametrize(
    ("lanes", "found"),
    [
        ("Store,Warehouse,Cost\nArden,Mill,4\nBirch,Mill,5\n", [("Mill", "Arden", 4), ("Mill", "Birch", 5)]),
        (
            "from,Zip,to,Miles,Rate per mile\nMill,40001,Arden,2,2\nMill,40001,Birch,5,1\n",
            [("Mill", "Arden", 4), ("Mill", "Birch", 5)],
        ),
        ("from,to,Profit (EUR)\nMill,Arden,4\nMill,Birch,5\n", None),
        ("from,to,Distance\nMill,Arden,4\nMill,Birch,5\n", None),
        ("from,to,Pre-carriage,Main carriage\nMill,Arden,4,5\nMill,Birch,5,4\n", None),
        ("from,to,Vorlauf,Hauptlauf\nMill,Arden,4,7\nMill,Birch,5,9\n", None),
    ],
)
def test_an_answer_is_suggested_only_on_evidence(shops, lanes, found):
    assert questions(path := shops(lanes=lanes))
    assert (followed(path) and rates(followed(path))) == found


def test_a_lone_log_is_read_as_shipments_and_not_offered_as_the_lanes(shops):
    path = shops(
        lanes=None, demand=None, sites=None, export="Ship date,Origin,Destination,Cost\n2025-01-06,Mill,Arden,9\n"
    )
    assert [(lane.name, lane.cost) for lane in read(path).lanes] == [("Mill > Arden as paid", 90_000)]


def test_the_printed_command_makes_no_spot_lanes_of_bids(shops):
    bids = "Origin,Destination,Carrier,Rate\nMill,Arden,Ash,4\n"
    assert followed(shops(lanes=None, Bids=bids)) is None
    network = followed(shops(lanes=None, Bids=bids, **{"Spot rates": LANES}))
    assert [lane.carrier for lane in network.lanes if lane.contract] == ["Ash"]


def test_a_table_of_supply_is_not_passed_over(shops):
    network = followed(shops(sites=None, plants="Site,Supply\nMill,70\n"))
    assert [site.supply for site in network.sites] == [0, 0, 70]


def test_one_wrong_choice_is_one_fault(shops):
    lanes = "from,to,Name,Preis x\n" + "".join(f"Mill,Arden,n{i},{i}\n" for i in range(200))
    found = faults(shops(lanes=lanes, demand="site,qty\nArden,1\n"), columns={"cost": "Name"})
    assert [fault for fault in found if "not a number" in fault] == found[:1]
    assert "200 of its 200 cells are like that, so it may be the wrong column" in found[0]
    demand = "Name,Ort,Qty\n" + "".join(f"n{i},Arden,1\n" for i in range(200))
    (question,) = questions(shops(demand=demand), [("column", "site=Name")])
    assert question.choices[0].value == "demand.site=Ort"


def test_what_is_empty_does_not_pass_without_a_word(shops):
    told = notices(
        shops(lanes=beside(LANES, "Capacity", ""), demand=beside(DEMAND, "Ship from", ""), rules="", sites="site\n")
    )
    for words in ("rules.csv has no rows", "sites.csv has no rows", "absent: 'Capacity'", "absent: 'Ship from'"):
        assert words in told
    assert "blank in every row" in faults(shops(demand="site,qty\nArden,\n"))[0]
    assert "--known-only leaves nothing" in faults(shops(demand="site,qty\nYork,1\n"), known_only=True)[0]
    reversed_lanes = shops(lanes="from,to,cost\nArden,Mill,4\nBirch,Mill,5\n", sites=None)
    assert "would supply itself for nothing" in faults(reversed_lanes)[0]
