import random

import pytest

from planner.planning.periods import timeline


@pytest.mark.parametrize(
    ("names", "season"),
    [
        ("2023-12-25|2024-01-01|2024-01-08", 52),
        ("2023-W52|2024-W01|2024-W10", 52),
        ("2023-11|2023-12|2024-01", 12),
        ("Nov 2023|Dec 2023|Jan 2024|Feb 2024", 12),
        ("Nov-23|Dec-23|Jan-24", 12),
        ("March|April|May", 12),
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


@pytest.mark.parametrize("names", ["low|high|usual", "week1|peak|week2", "week1|week01"])
def test_other_names_give_none(names):
    assert not timeline(names.split("|")).is_known
