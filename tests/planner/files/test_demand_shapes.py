import pytest

from planner.files.tables import demand, lanes
from tests.support.files import faults, notices, read
from tests.support.networks import DEMAND

TWO_SHOPS = "from,to,cost\na,b,1\na,c,1\n"


def needs(network):
    return {name: row[1:].tolist() for name, row in zip(network.scenarios, network.demand, strict=True)}


@pytest.mark.parametrize(
    "table",
    [
        "week,store,qty\nw1,b,1\nw1,c,2\nw1,Total,3\nw2,b,3\nw2 Total,,3\nGrand Total,,6\n",
        "site,w1,w2\nb,1,3\nc,2,\n",
        "Demand in pallets\n\n,w1,w2,Total\nb,1,3,4\nc,2,0,2\nTotal,3,3,6\n",
        "period;b;c;Sum\nw1;1;2;3\nw2;3;;3\n",
        "site,region,w1,w2\nb,north,1,3\nc,south,2,0\n",
        "Region,Site,w1,w2,Postcode\nnorth,b,1,3,20095\nsouth,c,2,-,80331\n",
        ",site,w1,w2,Total Result\n0,b,1,3,4\n1,c,2,0,2\n",
        "site,w1,w2,All\nb,1,3,4\nc,2,0,2\n",
        "Report,Demand,Printed,2024-02-01\nCustomer:,Acme,Year:,2024\nsite,w1,w2,(blank)\nb,1,3\nc,2\n",
        "week,b,c\n2024,,\nw1,1,2\nweek,b,c\nw2,3,0\n\nSource: our system\n",
        '"Acme" demand\nweek,site,qty\nw1,b,1\nw1,c,2\nTotal w1,,3\nw2,b,3\nPrinted by our system\n',
    ],
)
def test_rows_and_grids_give_the_same_demand(folder, table):
    assert needs(read(folder(lanes=TWO_SHOPS, demand=table))) == {"w1": [1, 2], "w2": [3, 0]}


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("site,w1,w2\nbb,1,3\nc,2,0\n", "row 2, column site: 'bb' is not a site"),
        ("site,w1,w2\nb,1,x\n", "row 2, column C: 'x' is not a number"),
        ("b,1,3\nc,2,0\n", "starts with a site"),
        ("site,w1,,w3\nb,1,2,3\nc,1,2,3\n", "row 1, column C: it is blank"),
        ("Asiakas,Woche,Menge\nb,1,5\nb,2,6\n", "map it with --column site=HEADER"),
        ("Kunde,A,B\nb,1,5\nb,2,6\n", "'b' appears twice in the grid"),
        ("Row Labels,b,c\n2024,400,600\nJan,100,200\nFeb,300,400\n", "'2024' is the sum of the periods beside it"),
        ("Wk,b,c\nw1,1,2,3\nw2,4,5,9\n", "row 1, column D: it is blank"),
        (
            "week,site,product,qty\nw1,b,X,1\nw1,b,Y,2\nw1,b,Total,3\n",
            "row 4, column product: the row looks like a sub",
        ),
        (",b,c\nb,1,2\nc,3,4\n", "both edges"),
    ],
)
def test_a_doubtful_grid_is_refused(folder, table, fault):
    assert fault in faults(folder(lanes=TWO_SHOPS, demand=table))[0]


def test_a_mapped_corner_settles_a_grid(folder):
    path = folder(lanes=TWO_SHOPS, demand="Filiale,b,c\nb,1,2\nc,3,4\n")
    assert needs(read(path, columns={"site": "Filiale"})) == {"b": [1, 3], "c": [2, 4]}


def test_small_periods_that_add_up_by_chance_are_scenarios(folder):
    path = folder(demand="site,w1,w2,w3\nb,1,2,3\n")
    assert len(read(path).scenarios) == 3
    assert "'w3' is the sum" in notices(path)


def test_a_scenario_can_really_be_called_total(folder):
    path = folder(demand=DEMAND + "Total,b,13\ntotal outage,b,1\n")
    assert read(path).scenarios == ("high", "low", "total outage")
    assert "left out as totals: row 4" in notices(path)
    assert "Total" in read(path, keep_totals=True).scenarios


def test_repeated_rows_are_summed_with_a_notice(folder):
    path = folder(demand=DEMAND + "low,b,3\n")
    assert needs(read(path)) == {"high": [9], "low": [7]}
    assert "1 repeated scenario-site rows were summed (rows 2 and 4" in notices(path)


def test_the_same_week_of_two_years_is_two_scenarios(folder):
    network = read(folder(demand="year,week,site,demand\n2024,5,b,1\n2025,5,b,2\n"))
    assert needs(network) == {"2024 5": [1], "2025 5": [2]}


HISTORY = "date,site,quantity\n{},b,1\n{},b,2\n{},b,4\n"


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-12-29", "2024-12-30 08:15:00", "2025-01-02T23:59:00Z"),
        ("29/12/2024", "30/12/2024", "02/01/2025"),
        ("12/29/2024", "12/30/2024 8:15 AM", "1/2/2025"),
        ("29.12.2024", "30 Dec 2024", '"Jan 2, 2025"'),
        ("20241229", "20241230", "20250102"),
    ],
)
def test_history_is_summed_by_period(folder, dates):
    path = folder(demand=HISTORY.format(*dates))
    assert needs(read(path, period="month")) == {"2024-12": [3], "2025-01": [4]}
    assert needs(read(path, period="week")) == {"2024-W52": [1], "2025-W01": [6]}
    assert len(read(path, period="day").scenarios) == 3
    assert "--period" in faults(path)[0]
    assert "may be incomplete" in notices(path, period="month")


def test_the_order_of_day_and_month_is_never_guessed(folder):
    path = folder(demand=HISTORY.format("01/02/2024", "03/02/2024", "02/02/2024"))
    assert "row 2, column date: '01/02/2024' could be 2024-01-02 or 2024-02-01" in faults(path, period="month")[0]
    assert read(path, period="month", date_order="dmy").scenarios == ("2024-02",)
    assert len(read(path, period="month", date_order="mdy").scenarios) == 3
    mixed = folder(demand=HISTORY.format("13/02/2024", "02/13/2024", "01/02/2024"))
    assert len(faults(mixed, period="month")) == 3


def test_limits_are_refused_by_name(folder, monkeypatch):
    monkeypatch.setattr(demand, "MOST_SCENARIOS", 1)
    assert "2 scenarios for 2 sites pass a limit" in faults(folder())[0]
    monkeypatch.setattr(lanes, "MOST_LANES", 1)
    assert "it has 2 lanes" in faults(folder())[0]
