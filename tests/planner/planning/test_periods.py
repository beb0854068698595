import random

import pytest

from planner.periods.timeline import timeline


@pytest.mark.parametrize(
    ("names", "season"),
    [
        ("2023-12-25|2024-01-01|2024-01-08", 52),
        ("2023-W52|2024-W01|2024-W10", 52),
        ("2023-11|2023-12|2024-01", 12),
        ("Nov 2023|Dec 2023|Jan 2024|Feb 2024", 12),
        ("Nov-23|Dec-23|Jan-24", 12),
        ("March|April|May", 12),
        ("Nov|Dec|Jan|Feb", 12),
        ("W51|W52|W1", 52),
        ("Wk51 24|Wk52 24|Wk1 25|Wk2 25", 52),
        ("11/24|12/24|1/25|2/25", None),
        ("P12 FY24|P13 FY24|P1 FY25", None),
        ("4Q23|1Q24|2Q24", 4),
        ("Nov-99|Dec-99|Jan-00", 12),
        ("20 Jan|27 Jan|3 Feb", 12),
        ("Jan 20|Jan 27|Feb 3", 12),
        ("FY24 P06 Dec|FY24 P07 Jan|FY25 P01 Jul", 12),
        ("Q3 2023|Q4 2023|Q1 2024", 4),
        ("week2|week9|week10", 52),
        ("s2|s10|s11", None),
        ("25.12.2023|01.01.2024|08.01.2024", 52),
        ("12/01/2023|01/01/2024|02/01/2024", 12),
    ],
)
def test_names_give_their_order_and_season(names, season):
    names = names.split("|")
    shuffled = random.Random(1).sample(names, len(names))
    time = timeline(shuffled)
    assert ([shuffled[i] for i in time.order], time.is_known, time.season) == (names, True, season)


@pytest.mark.parametrize("names", ["low|high|usual", "week1|peak|week2", "week1|week01", "FY24 Nov|FY24 Dec|FY24 Jan"])
def test_other_names_give_none(names):
    assert not timeline(names.split("|")).is_known


@pytest.mark.parametrize(
    ("names", "days"),
    [
        ("2024-12-29|2025-01-05", "2024-12-29 2025-01-05"),
        ("2025-W01|2025-W02", "2024-12-30 2025-01-06"),
        ("2024-02|2024-03", "2024-02-01 2024-03-01"),
        ("Dec 2024|Jan 2025", "2024-12-01 2025-01-01"),
        ("01.12.2024|01.01.2025|01.02.2025", "2024-12-01 2025-01-01"),
        ("Q4 2024|Q1 2025", "2024-10-01 2025-01-01"),
        ("FY2024 Q1|FY2024 Q2", "None None"),
        ("week1|week2", "None None"),
    ],
)
def test_a_period_has_a_start_and_an_end_where_its_name_tells(names, days):
    first = timeline(names.split("|")).periods[0]
    assert f"{first.start} {first.end}" == days
