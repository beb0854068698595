from decimal import Decimal

import pytest

from planner import InputError, solve_graph
from tests.support.networks import write_folder

LANES = "lane,from,to,cost\nS,a,b,12\n"
DEMAND = "scenario,site,demand\n2025-01,b,10\n2025-02,b,10\n2025-03,b,10\n"
RATES = "date,from,to,cost\n2025-02-15,a,b,8\n2025-03-03,a,b,13\n2025-03-17,a,b,15\n"
INDEX = "date,index\n2025-01,90\n2025-03,100\n2025-06,120\n"


def costs(plan):
    return [result.cost for result in plan.scenarios.values()]


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"spot_rates": RATES}, [80, 80, 140]),
        ({"spot_rates": "scenario,from,to,cost\n2025-01,a,b,7\n2025-03,a,b,9\n"}, [70, 70, 90]),
        ({"market_index": INDEX}, [90, 90, 100]),
        ({"market_index": INDEX, "spot_rates": RATES}, [80, 80, 140]),
        ({"spot_rates": RATES, "changes": "scenario,lane,cost\n2025-02,S,1\n"}, [80, 10, 140]),
        ({"market_index": "date,index\n2025-01,1\n2025-03,7\n"}, [Decimal("17.143"), Decimal("17.143"), 120]),
        ({"spot_rates": RATES, "lanes": "from,to,cost\na,c,1\n"}, [80, 80, 140]),
    ],
)
def test_each_period_has_the_rates_that_held_in_it(embedded, tmp_path, tables, expected):
    folder = write_folder(tmp_path / "n", **{"lanes": LANES, "demand": DEMAND} | tables)
    assert costs(embedded.api.solve(folder, dry_run=True)) == expected


def test_rates_by_product_tell_a_shared_lane_apart(embedded, tmp_path):
    folder = write_folder(
        tmp_path / "n",
        "from,to,kind,cost,product\na,b,spot,12,\na,b,contract,99,van\n",
        "scenario,from,to,product,demand\n2025-01,a,b,van,1\n2025-01,a,b,reefer,10\n",
        None,
        spot_rates="date,from,to,product,cost\n2025-01-05,a,b,reefer,20\n",
    )
    assert embedded.api.solve(folder, dry_run=True).cost == 212


def test_the_market_is_stored_exported_and_grows_by_the_month(each, tmp_path):
    plan = each.api.solve(write_folder(tmp_path / "n", LANES, DEMAND, spot_rates=RATES, market_index=INDEX))
    assert costs(each.api.solve("n", scenarios="2025-03")) == [140]
    assert solve_graph(each.api.graph("n")).fingerprint == plan.fingerprint
    each.api.export_network("n", tmp_path / "out.xlsx")
    assert each.api.solve(tmp_path / "out.xlsx", dry_run=True).fingerprint == plan.fingerprint

    april = write_folder(tmp_path / "april", None, "scenario,site,demand\n2025-04,b,10\n", None)
    assert each.api.evaluate(plan.id, demand=april / "demand.csv").worst == 150
    each.api.import_network(april / "demand.csv", add_to="n")
    (april / "spot_rates.csv").write_text("date,from,to,cost\n2025-04-02,a,b,11\n")
    each.api.import_network(april / "spot_rates.csv", add_to="n")
    later = each.api.solve("n")
    assert costs(later) == [80, 80, 140, 110]
    assert each.api.diff(plan.id, later.id).input_counts["spot_rates"] == 1

    if each.neo4j:
        each.neo4j.cypher("MATCH (r:SpotRate {date: '2025-04-02'}) SET r.cost = -1")
    else:
        each.graph_sql("UPDATE spot_rates SET cost = -1 WHERE date = '2025-04-02'")
    with pytest.raises(InputError, match="spot rate of 2025-04-02"):
        each.api.solve("n")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"spot_rates": RATES.replace("2025-03-03", "soon")}, "row 3.*not a date"),
        ({"spot_rates": RATES.replace(",13", ",-13")}, "row 3.*negative"),
        ({"market_index": INDEX.replace("90", "0")}, "row 2.*not a level above 0"),
        ({"market_index": INDEX, "demand": "scenario,site,demand\nlow,b,1\n"}, "goes by dates"),
        ({"spot_rates": "scenario,from,to,cost\nJanuray,a,b,7\n"}, "not a scenario"),
        (
            {"spot_rates": "scenario,from,to,cost\nlow,a,b,7\n", "demand": "scenario,site,demand\nlow,b,1\nhigh,b,2\n"},
            "no rate in 'high'",
        ),
        ({"spot_rates": RATES.replace(",b,", ",Ardenn,"), "lanes": LANES + "T,a,Arden,1\n"}, "'Arden' is"),
    ],
)
def test_a_rate_that_has_no_place_is_refused(embedded, tmp_path, tables, words):
    with pytest.raises(InputError, match=words):
        embedded.api.solve(write_folder(tmp_path / "n", **{"lanes": LANES, "demand": DEMAND} | tables))
