"""Made-up tenders that are small enough for brute force, and have a plan more often than not."""

from decimal import Decimal

import numpy as np

from planner.judging.explain import assess
from planner.planning.effort import Effort
from planner_domain.amounts import TICKS, UNLIMITED, UNSET
from planner_domain.network import Lane, Network, Site
from planner_domain.tables import Carrier, Rule
from tests.support.installation import ROOT
from tests.support.networks import write_folder

TRUCKLOAD = ROOT / "examples" / "truckload-tender"
RULES = (
    Rule("spread", "share", "*", maximum=Decimal("0.7")),
    Rule("one", "carriers", maximum=Decimal(1)),
    Rule("incumbent", "load", "Q", minimum=Decimal(2)),
    Rule("town", "load", None, None, "*", maximum=Decimal(2)),
    Rule("budget", "spend", maximum=Decimal(20)),
)


def small_tender(rng, scenarios=3, rules=RULES):
    """Two carriers make three bids on two pairs. Some are signed, take-or-pay, or have fees and minimum awards."""
    lanes = [Lane(f"S{town}", "mill", town, rng.randint(9, 12) * TICKS) for town in "xy"]
    for carrier, town in (("P", "x"), ("Q", "x"), (rng.choice("PQ"), "y")):
        rate = rng.randint(400, 1000) * TICKS // 100
        terms = {
            "shortfall_cost": rng.choice([None, rate, rate // 2]),
            "min_award": rng.choice([0, 0, 2]),
            "fee": rng.choice([0, 0, 2 * TICKS]),
            "signed": 2 if rng.random() < 0.1 else None,
        }
        lanes.append(Lane(carrier + town, "mill", town, rate, True, rng.randint(2, 3), carrier=carrier, **terms))
    nothing = np.zeros((scenarios, 3), dtype=np.int64)
    return Network.build(
        [Site("mill", UNLIMITED), Site("x"), Site("y")],
        lanes,
        [f"week{i}" for i in range(scenarios)],
        nothing,
        nothing + UNSET,
        weights=[Decimal(rng.randint(1, 3)) for _ in range(scenarios)],
        carriers=[Carrier("P", rng.choice([0, 3]), rng.choice([0, TICKS]))],
        rules=rng.sample(rules, 2),
        pairs=[("mill", "x"), ("mill", "y")],
        pair_demand=np.array([[rng.randint(2, 6), rng.randint(1, 4)] for _ in range(scenarios)]),
    )


def one_pair(folder, bids, demand=(10, 10), **tables):
    """Spot costs 10. A bid is its name, rate, capacity, and then any of shortfall_cost, min_award and fee."""
    rows = "".join(f"{bid.split(',')[0]},a,b,contract,{bid}{',' * (5 - bid.count(','))}\n" for bid in bids)
    header = "lane,from,to,kind,carrier,cost,capacity,shortfall_cost,min_award,fee\nS,a,b,spot,,10,,,,\n"
    weeks = "".join(f"week{i},b,{units}\n" for i, units in enumerate(demand, 1))
    return write_folder(folder, header + rows, "scenario,site,demand\n" + weeks, **tables)


def assessed(plan, network):
    return assess(plan, network, Effort())
