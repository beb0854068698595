"""Columns that change what a row means are asked about, each question has an answer, and other columns pass.

All tables here are made up.
"""

import pytest

from tests.support.files import answered, faults, needs, notices, questions, rates, read

WEEKS = {"W1": {"Arden": 10, "Birch": 20}, "W2": {"Arden": 14, "Birch": 26}}
RATES = [("Mill", "Arden", 4), ("Mill", "Birch", 5)]


def with_column(header, first, second):
    """Two rates for one route, and a column beside them."""
    return f"Origin,Destination,Rate,{header}\nMill,Arden,3,{first}\nMill,Arden,4,{second}\nMill,Birch,5,{second}\n"


@pytest.mark.parametrize(
    ("header", "first", "second", "answer"),
    [
        ("Effective Date", "01/01/2023", "01/01/2024", "valid-on 2024-06-01"),
        ("Start Date,End Date", "2023-01-01,2023-12-31", "2024-01-01,9999-12-31", "valid-on 2025-06-01"),
        ("Expiry", "31.12.2023", "31.12.2024", "valid-on 2024-06-01"),
        ("valid_from,valid_until", "1 Jan 2023,31 Dec 2023", "1 Jan 2024,", "valid-on 2024-06-01"),
        ("Gültig ab", "01.07.2023", "15.01.2024", "valid-on 2024-06-01"),
        ("Expires,Carrier", "2021-12-31,Ash", "2024-12-31,Elm", "valid-on 2024-06-01"),
        ("Effective,Expires,kind", "2021-01-01,2021-12-31,contract", "2024-01-01,,spot", "valid-on 2024-06-01"),
        ("As of", "2023-01-01", "2024-01-01", "where As of=2024-01-01"),
        ("minm_wgh_qty,max_wgh_qty", "100,250", "0,99.99", "where minm_wgh_qty=0"),
        ("Weight From,Carrier", "5000,Ash", "0,Elm", "where Weight From=0"),
        ("Min Volume,Max Volume", "11,26", "1,10", "where Min Volume=1"),
        ("Waluta", "TRY", "EUR", "where Waluta=EUR"),
        ("Rate Year", "2023", "2024", "where Rate Year=2024"),
        ("Season", "Low", "High", "where Season!=Low"),
        ("Applies", "Q1", "Q2", "where Applies=Q2"),
        ("Bid Round", "1", "2", "where Bid Round=2"),
        ("Weight Break", "5000", "500", "where Weight Break=500"),
        ("Min Weight (lbs),Max Weight (lbs)", "500,999", "0,499", "where Min Weight (lbs)=0"),
        ("From kg", "1000", "0", "where From kg=0"),
        ("Pallets up to", "33", "10", "where Pallets up to=10"),
        ("Pallets", "10", "1", "where Pallets=1"),
        ("Size", "11-20", "1-10", "where Size=1-10"),
        ("Step", "500+", "<500", "where Step=<500"),
        ("Equipment", "20ft", "40ft", "where Equipment=40ft"),
        ("Equipment,Carrier", "Van,Ash", "Reefer,Elm", "where Equipment=Reefer"),
        ("Dest Zip", "50010", "50014", "where Dest Zip=50014"),
        ("Status", "Expired", "Active", "where Status!=Expired"),
        ("Active", "N", "Y", "where Active=Y"),
        ("Ccy", "GBP", "EUR", "where Ccy=EUR"),
        ("Paid in", "USD", "EUR", "where Paid in=EUR"),
        ("Per", "kg", "pallet", "where Per=pallet"),
        ("Rate Basis", "Per Mile", "Flat", "where Rate Basis=Flat"),
        ("Rate UOM", "CWT", "EA", "where Rate UOM=EA"),
        ("Unit", "EUR/t", "EUR/pallet", "where Unit=EUR/pallet"),
    ],
)
def test_a_column_that_tells_rates_apart_is_asked_about(shops, header, first, second, answer):
    path = shops(lanes=with_column(header, first, second))
    question = questions(path)[0]
    assert header.split(",")[0] in str(question)
    assert ("row 2" in question.problem, "row 3" in question.problem) == (True, True)
    assert rates(answered(path, answer)) == RATES
    assert (
        len(
            answered(
                path, *(f"ignore {title}" for title in header.split(",") if title not in ("Carrier", "kind"))
            ).lanes
        )
        == 3
    )
    assert answer.split()[0] in [choice.option for choice in question.choices]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Mode", "Rail", "Road"),
        ("Service", "Economy", "Express"),
        ("Transit Days", "3-4", "1-2"),
        ("Miles", "310", "298"),
        ("Notes", "up to 10 t", "call first"),
        ("Last Updated", "2023-05-01", "2024-02-01"),
        ("Contract No", "2023", "2024"),
        ("Quote Ref", "10-23", "11-24"),
        ("Currency", "EUR", "eur"),
        ("Currency", "$", "USD"),
        ("UOM", "PAL", "pallets"),
        ("Carrier,Valid From,Valid To", "Ash,2024-01-01,2024-12-31", "Elm,2024-03-01,2025-02-28"),
        ("Carrier,Effective Date", "Ash,2023-01-01", "Elm,2024-03-01"),
        ("Carrier,Max Weight", "Ash,24000", "Elm,22000"),
        ("Carrier,Carrier Country", "Ash,PL", "Elm,DE"),
        ("Business Unit", "North", "South"),
        ("Distance,Distance Unit", "300,km", "186,mi"),
        ("Volume,Target rate", "10,3", "10,3"),
        ("On-time %,Rating", "97%,A", "91%,B"),
        ("Miles,Rate per mile", "2,1.5", "4,1"),
        ("Status", "Awarded", "Backup"),
        ("Origin State,Dest State", "IA,IL", "IA,IL"),
    ],
)
def test_a_harmless_column_beside_rates_is_not(shops, header, first, second):
    assert [rate for *_, rate in rates(read(shops(lanes=with_column(header, first, second))))] == [3, 4, 5]


def split_demand(header, first, second):
    return f"Week,Site,Qty,{header}\nW1,Arden,4,{first}\nW1,Arden,6,{second}\nW1,Birch,20,{second}\n"


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Version", "v1", "v2"),
        ("Type", "Forecast", "Actual"),
        ("Series", "Budget", "Forecast"),
        ("Status", "Cancelled", "Shipped"),
        ("Cancelled", "Y", "N"),
        ("Outlook", "Base", "High"),
        ("UoM", "KG", "PAL"),
        ("Un", "CS", "PAL"),
        ("Counted in", "cases", "pallets"),
        ("Key figure", "Tonnes", "Pallets"),
        ("Season", "2023/24", "2024/25"),
        ("Campaign", "2023", "2024"),
        ("Ship Date", "2023-01-03", "2024-01-02"),
        ("Posting Date", "03.01.2023", "02.01.2024"),
    ],
)
def test_a_column_that_tells_demand_apart_is_asked_about(shops, header, first, second):
    path = shops(demand=split_demand(header, first, second))
    (question,) = questions(path)
    assert (header in question.place, "row 2" in question.problem, "row 3" in question.problem) == (True,) * 3
    assert needs(answered(path, f"where {header}={second}")) == {"W1": {"Arden": 6, "Birch": 20}}
    assert needs(answered(path, f"ignore {header}")) == {"W1": {"Arden": 10, "Birch": 20}}


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Order No", "2023", "2024"),
        ("SKU", "2001", "2002"),
        ("Model Year", "2023", "2024"),
        ("Product", "Boxes", "Bags"),
        ("Ship Date", "2024-01-02", "2024-01-04"),
        ("Weekday", "Mon", "Thu"),
        ("Status", "Shipped", "Delivered"),
        ("Priority", "High", "Low"),
        ("Value,Currency", "100,EUR", "90,GBP"),
        ("Weight,Weight UoM", "100,KG", "90,LB"),
        ("Unit", "T-101", "T-102"),
        ("Carrier", "Ash", "Elm"),
        ("Zip", "50010", "50014"),
        ("Country of Origin", "CN", "VN"),
        ("State", "open", "closed"),
        ("Plant", "Mill", "Mill"),
        ("Channel,Sales Rep", "Retail,May", "Web,June"),
        ("Lead Time Days", "3", "5"),
    ],
)
def test_a_harmless_column_beside_demand_is_not(shops, header, first, second):
    assert needs(read(shops(demand=split_demand(header, first, second)))) == {"W1": {"Arden": 10, "Birch": 20}}


@pytest.mark.parametrize(
    ("header", "years"), [("Order Year", "2023 2024"), ("FY", "FY23 FY24"), ("Jahr", "23 24"), ("ship_yr", "2023 2024")]
)
def test_a_year_beside_months_keeps_them_apart(shops, header, years):
    one, other = years.split()
    path = shops(demand=f"{header},Month,Site,Qty\n{one},Jan,Arden,1\n{other},Jan,Birch,2\n")
    assert needs(read(path)) == {f"{one} Jan": {"Arden": 1}, f"{other} Jan": {"Birch": 2}}


def test_weeks_that_are_counted_within_each_month_are_asked_about(shops):
    rows = "".join(f"{month},{week},Arden,1\n" for month in ("Jan", "Feb") for week in (1, 2))
    path, chosen = shops(demand=f"Month,Week,Site,Qty\n{rows}"), ("column", "scenario=Week")
    assert [choice.label for choice in questions(path)[0].choices] == ["Month", "Week"]
    assert len(answered(path, chosen, questions(path, [chosen])[0].choices[0]).scenarios) == 4
    assert len(answered(path, "column scenario=Month").scenarios) == 2
    straddling = shops(demand="Month,Week,Site,Qty\nJan,4,Arden,1\nJan,5,Arden,1\nFeb,5,Arden,1\n")
    assert needs(answered(straddling, chosen)) == {"4": {"Arden": 1}, "5": {"Arden": 2}}


@pytest.mark.parametrize(
    ("header", "values"),
    [("Periode", "P01 P02"), ("Viikko", "1 2"), ("Case", "low high"), ("When", "2024-01-01 2024-01-08")],
)
def test_periods_under_an_unknown_header_are_not_summed_into_one_scenario(shops, header, values):
    path = shops(
        demand="".join(
            [
                f"Site,Qty,{header}\n",
                *(f"{site},1,{value}\n" for value in values.split() for site in ("Arden", "Birch")),
            ]
        )
    )
    assert header in questions(path)[0].place
    assert len(answered(path, f"column scenario={header}").scenarios) == 2


TOWNS = "Origin,Dest City,Dest State,Rate\nMill,Salem,OR,9\nMill,Salem,MA,2\nMill,Arden,NC,4\n"


def test_a_state_keeps_towns_of_one_name_apart(shops):
    path = shops(lanes=TOWNS, demand="City,State,Qty\nSalem,OR,1\nSalem,MA,2\nArden,NC,3\n")
    assert needs(read(path)) == {"base": {"Arden": 3, "Salem, MA": 2, "Salem, OR": 1}}
    assert "Several places are called 'Salem'" in notices(path)


@pytest.mark.parametrize(
    ("lanes", "demand"),
    [
        (TOWNS, "Site,Qty\nSalem,1\n"),
        ("from,to,cost\nMill,Salem,2\n", "Site,Country,Qty\nSalem,US,1\nSalem,IN,2\n"),
        ("from,to,cost\nMill,Salem,2\n", "Site,Region,Qty\nSalem,East,1\nSalem,West,2\n"),
    ],
)
def test_a_shared_name_without_its_state_is_asked_about(shops, lanes, demand):
    question = questions(path := shops(lanes=lanes, demand=demand))[0]
    assert all(text in question.problem for text in ("'Salem' is more than one place", "row 2", "row 3"))
    assert list(needs(answered(path, question.choices[0]))["base"]) == ["Salem"]


def test_a_town_in_another_state_than_the_lanes_one_is_not_served_by_it(shops):
    path = shops(lanes="Origin,Destination,State,Rate\nMill,Salem,OR,9\n", demand="Site,State,Qty\nSalem,MA,1\n")
    assert "'Salem, MA' is not a site" in faults(path)[0]


def test_a_town_and_its_state_find_the_site_that_has_both_in_its_name(shops):
    path = shops(
        lanes="from,to,cost\nMill,Salem OR,9\nMill,Salem MA,2\n", demand="City,ST,Qty\nSalem,OR,1\nSalem,MA,2\n"
    )
    assert needs(read(path)) == needs(answered(path, "column site=City+ST")) == {"base": {"Salem MA": 2, "Salem OR": 1}}


@pytest.mark.parametrize("header", ["Plant", "Shipping Point", "Served by"])
def test_an_origin_under_another_header_is_asked_about_if_it_matters(shops, header):
    demand = f"week,{header},site,qty\nW1,Mill,Arden,1\nW1,Port,Birch,2\n"
    path = shops(lanes="from,to,cost\nMill,Arden,4\nPort,Arden,1\nPort,Birch,5\n", demand=demand, sites=None)
    bind, pool = questions(path)[0].choices
    assert (len(answered(path, bind).pairs), answered(path, pool).pairs) == (2, ())
    assert read(shops(lanes="from,to,cost\nMill,Arden,4\nPort,Birch,5\n", demand=demand, sites=None)).pairs == ()


@pytest.mark.parametrize(
    ("lanes", "demand", "answer", "rate", "units"),
    [
        ("Rate ($/cwt)\nMill,Arden,20", "Qty (lbs)\nW1,Arden,1000", "convert cwt=100", 0.2, 1000),
        ("Rate per tonne\nMill,Arden,20", "Qty (kg)\nW1,Arden,1500", "convert kg=0.001", 20, 2),
        ("Cost/pallet\nMill,Arden,20", "Cases\nW1,Arden,80", "convert cases=1/40", 20, 2),
        ("Rate,Per\nMill,Arden,520,load", "Qty,UoM\nW1,Arden,52,PAL", "convert loads=26", 20, 52),
        ("Rate (EUR/t)\nMill,Arden,20", "Weight_kg,Qty (lb)\nW1,Arden,5,10", "scale Rate=0.5", 10, 10),
        ("Rate,Currency\nMill,Arden,20,PLN\nMill,Arden,9,EUR", "Qty\nW1,Arden,1", "convert PLN=0.25", 5, 1),
        ("Rate\nMill,Arden,£8\nMill,Arden,€11", "Qty\nW1,Arden,1", "convert GBP=1.25", 10, 1),
        ("Rate\nMill,Arden,4", "Qty,Unit\nW1,Arden,2,t\nW1,Arden,500,kg", "convert kg=1/1000", 4, 3),
    ],
)
def test_units_that_disagree_are_asked_about_and_can_be_converted(shops, lanes, demand, answer, rate, units):
    path = shops(lanes=f"from,to,{lanes}\n", demand=f"week,site,{demand}\n")
    (question,) = questions(path)
    assert "--convert" in question.remedy
    network = answered(path, answer)
    assert (rates(network)[0][2], needs(network)) == (rate, {"W1": {"Arden": units}})


@pytest.mark.parametrize("lanes", ["All rates in USD per cwt\nfrom,to,Rate\nMill,Arden,20\n", "$/cwt,Arden\nMill,20\n"])
def test_a_title_or_a_corner_may_name_the_unit(shops, lanes):
    path = shops(lanes=lanes, demand="Volumes in lbs\nsite,Qty\nArden,1000\n")
    assert rates(answered(path, questions(path)[0].choices[0])) == [("Mill", "Arden", 0.2)]


def test_the_offered_conversion_is_the_true_one(shops):
    path = shops(lanes="from,to,Rate ($/cwt)\nMill,Arden,20\n", demand="site,Qty (lbs)\nArden,1000\n")
    for choice in questions(path)[0].choices:
        network = answered(path, choice)
        assert rates(network)[0][2] * network.demand.sum() == 200


@pytest.mark.parametrize(
    ("tables", "says", "limit"),
    [
        ({"lanes": "from,to,cost,Weekly Capacity\nMill,Arden,4,12\n"}, "Weekly Capacity", 52),
        ({"lanes": "from,to,cost,Capacity (loads/week)\nMill,Arden,4,12\n"}, "loads/week", 52),
        ({"lanes": "from,to,cost,Max loads per day\nMill,Arden,4,12\n"}, "per day", 365),
        ({"sites": "site,Annual supply\nMill,1200\n"}, "Annual supply", 100),
    ],
)
def test_a_limit_for_another_period_than_the_demands_is_asked_about(shops, tables, says, limit):
    path = shops(demand="period,site,qty\n2024-01,Arden,1\n2024-02,Arden,2\n", **tables)
    (question,) = questions(path)
    assert (says in question.place, "is a month" in question.problem) == (True, True)
    network = answered(path, question.choices[0])
    assert limit in (network.lanes[0].capacity, network.sites[-1].supply)


def test_headers_that_agree_are_used(shops):
    network = read(
        shops(
            lanes="from,to,Rate per pallet (€),Pallet capacity per week\nMill,Arden,4,12\n",
            demand="Ship Week,Ship To,Pallets\n1,Arden,3\n",
        )
    )
    assert (network.lanes[0].capacity, network.labels.currency, network.labels.quantity_unit) == (12, "EUR", "pallets")


def test_currencies_of_two_tables_must_agree(shops):
    path = shops(
        lanes="from,to,Rate (EUR)\nMill,Arden,4\nMill,Birch,5\n",
        sites="site,supply,Unmet cost (USD)\nMill,9,\nArden,,100\n",
    )
    assert "its currency is USD" in questions(path)[0].problem
    assert answered(path, "convert USD=0.9").sites[0].unmet_cost == 900_000


@pytest.mark.parametrize(
    "lanes",
    [
        "Origin,Destination,Rate,Minimum\nMill,Arden,4,45\nMill,Birch,5,60\n",
        "Origin,Destination,Rate,Min,Capacity\nMill,Arden,4,45,90\nMill,Birch,5,60,90\n",
        "Origin,Destination,Rate,MIN\nMill,Arden,4,$45\nMill,Birch,5,\n",
        "from,to,kind,cost,Minimum\nMill,Arden,contract,4,12.50\nMill,Birch,spot,5,\n",
    ],
)
def test_a_minimum_that_may_be_a_charge_is_asked_about(shops, lanes):
    (question,) = questions(path := shops(lanes=lanes))
    assert "minimum charge" in question.problem
    assert [lane.minimum for lane in answered(path, question.choices[0]).lanes] == [0, 0]


@pytest.mark.parametrize(
    "lanes",
    [
        "from,to,cost,min\nMill,Arden,4,5\nMill,Birch,5,\n",
        "from,to,cost,min\nMill,Arden,4,5.0\nMill,Birch,5,\n",
        "Origin,Destination,Type,Rate,Minimum,Maximum\nMill,Arden,contract,4,5,9\nMill,Birch,spot,5,,\n",
        "Origin,Destination,Rate,Minimum,Maximum\nMill,Arden,4,5,9\nMill,Birch,5,0,9\n",
        "Origin,Destination,Rate,Min volume\nMill,Arden,4,5\nMill,Birch,5,\n",
    ],
)
def test_a_minimum_that_is_a_volume_is_not(shops, lanes):
    assert [lane.minimum for lane in read(shops(lanes=lanes)).lanes] == [5, 0]


@pytest.mark.parametrize(
    "columns",
    [
        "Pallets,Rate,Cost\nMill,Arden,10,4,40\nMill,Birch,3,5,15",
        "Rate,Cost\nMill,Arden,4,40\nMill,Birch,5,15",
        "Cost,Units,Per Unit\nMill,Arden,40,10,4\nMill,Birch,15,3,5",
        "Unit Cost,Cost\nMill,Arden,4,40\nMill,Birch,5,15",
        "Cost per pallet,Price\nMill,Arden,4,40\nMill,Birch,5,15",
        "Miles,Rate,Linehaul\nMill,Arden,2,2,4\nMill,Birch,10,0.5,5",
    ],
)
def test_a_unit_rate_beside_a_total_is_asked_about(shops, columns):
    (question,) = questions(path := shops(lanes=f"from,to,{columns}\n"))
    assert rates(answered(path, question.choices[0])) == RATES


def test_a_cost_can_be_worked_out_from_columns(shops):
    path = shops(lanes="from,to,EUR/km,km,Toll\nMill,Arden,1.5,2,1\nMill,Birch,0.5,10,\n")
    assert "rate by distance" in questions(path, [("column", "cost=EUR/km")])[-1].problem
    assert rates(answered(path, "column cost=EUR/km*km+Toll")) == RATES


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Distance (km)", 310, 145),
        ("Postal Code", 20095, 80331),
        ("Avg", 12, 23),
        ("Weekly Average", 12, 23),
        ("Max", 14, 26),
        ("Std Dev", 2.83, 4.24),
        ("% of total", "34%", "66%"),
        ("(blank)", 1, 2),
        ("Unnamed: 3", 0, 1),
        ("Store No", 17, 18),
        ("Manager", "Ada", "Bo"),
    ],
)
def test_a_grids_column_that_is_plainly_no_period_is_left_out(shops, header, first, second):
    path = shops(demand=f"Site,W1,W2,{header}\nArden,10,14,{first}\nBirch,20,26,{second}\n")
    assert needs(read(path)) == WEEKS
    assert header in notices(path)


@pytest.mark.parametrize("header", ["Bays", "2023", "Q4"])
def test_a_grids_column_that_may_be_a_period_is_asked_about(shops, header):
    path = shops(demand=f"Site,{header},W1,W2\nArden,3,10,14\nBirch,4,20,26\n")
    drop, keep = questions(path)[0].choices
    assert (needs(answered(path, drop)), len(answered(path, keep).scenarios)) == (WEEKS, 3)


def test_scenarios_may_have_any_names(shops):
    for scenarios in (
        "Low,Average,High",
        "W1,W2,Peak",
        "Jan,Feb,Christmas",
        "Alpha,Bravo,Price drop",
        "Base,+10%,-10%",
        "Forecast demand,Low demand,Actual demand",
    ):
        assert len(read(shops(demand=f"Site,{scenarios}\nArden,3,10,19\n")).scenarios) == 3


def test_among_named_scenarios_a_column_of_another_size_is_asked_about(shops):
    assert (
        "column Floor area"
        in questions(shops(demand="Site,Floor area,Dry,Wet\nArden,900,10,14\nBirch,750,20,26\n"))[0].place
    )


def test_a_town_beside_the_sites_of_a_grid_is_not_taken_for_them(shops):
    assert needs(read(shops(demand="Kunde,City,W1,W2\nArden,Ulm,10,14\nBirch,Hof,20,26\n"))) == WEEKS


@pytest.mark.parametrize("quantity", ["Qty", "Qty (cases)"])
def test_a_column_in_the_rates_unit_beside_the_demand_is_asked_about(shops, quantity):
    path = shops(lanes="from,to,Rate per pallet\nMill,Arden,4\n", demand=f"site,{quantity},Pallets\nArden,80,2\n")
    assert answered(path, questions(path)[0].choices[0]).demand.sum() == 2


def test_a_statistic_is_no_period_where_periods_run_down(shops):
    assert needs(read(shops(demand="Week,Arden,Birch,Average\nW1,10,20,15\nW2,14,26,20\nMean,12,23,17.5\n"))) == WEEKS


def test_all_questions_come_at_once_with_a_command_that_works(embedded, shops):
    path = shops(lanes=None, demand=None)
    (path / "Our rates.csv").write_text(
        with_column("Valid From", "2023-01-01", "2024-01-01")
        .replace("Rate", "Rate,Minimum")
        .replace(",3,", ",3,45.00,")
        .replace(",4,", ",4,45.00,")
        .replace(",5,", ",5,,")
    )
    (path / "Orders.csv").write_text(
        "Date,Customer,Qty,Status\n2024-01-08,Arden,3,Shipped\n2024-01-09,Birch,9,Cancelled\n"
    )
    refused = embedded.run("solve", path, "--json")
    assert (refused.code, "6 faults found" in refused.err) == (2, True)
    assert embedded.run(*refused.next_command).json["cost"] == 12


def test_lanes_that_cannot_be_read_do_not_hide_the_questions_about_demand(shops):
    path = shops(lanes="Fra,Til,Pris\nMill,Arden,4\n", demand="date,site,qty\n2024-01-08,Arden,3\n")
    found = questions(path)
    assert len(found) == 4
    assert rates(answered(path, *(question.choices[0] for question in found))) == RATES[:1]
