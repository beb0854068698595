"""Small networks, written out or drawn from a seed. All of them are made up."""

import numpy as np

from planner.planning.solve import Effort, decide
from planner_db.records.amounts import TICKS, UNLIMITED, UNSET
from planner_db.records.network import Lane, Network, Site
from planner_db.records.plans import Options

LANES = "lane,from,to,kind,cost,capacity\nS,a,b,spot,10,\nC,a,b,contract,6,8\n"
DEMAND = "scenario,site,demand\nlow,b,4\nhigh,b,9\n"
SITES = "site,supply\na,unlimited\n"
"""The contract takes the 4 units that both scenarios need: 4 * 6 + 5 * 10 = 74."""


def write_folder(folder, lanes=LANES, demand=DEMAND, sites=SITES, **others):
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in {"lanes": lanes, "demand": demand, "sites": sites, **others}.items():
        if content is not None:
            (folder / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def spot(origin, destination, cost, capacity=1, **terms):
    return {"origin": origin, "destination": destination, "cost": round(cost * TICKS), "capacity": capacity, **terms}


def contract(*arguments, **terms):
    return spot(*arguments, contract=True, **terms)


def network(lanes, scenarios, sites=(), changes=()):
    """`scenarios` maps names to balances: a supply is positive, a demand negative."""
    lanes = [Lane(f"L{i}", **lane) for i, lane in enumerate(lanes, 1)]
    names = {end for lane in lanes for end in (lane.origin, lane.destination)}.union(*scenarios.values())
    sites = list(({name: Site(name) for name in names} | {site.name: site for site in sites}).values())
    balances = np.array([[row.get(site.name, 0) for site in sites] for row in scenarios.values()], dtype=np.int64)
    table = np.array(changes, dtype=np.int64).reshape(-1, 4)
    supply = np.where(balances > 0, balances, UNSET)
    return Network.build(sites, lanes, list(scenarios), np.maximum(-balances, 0), supply, table)


def corridor(lanes, *amounts, ends=("s", "t")):
    return network(lanes, {f"d{i}": {ends[0]: d, ends[1]: -d} for i, d in enumerate(amounts)})


def solved(network, method="auto", gap=0, time_limit=None, **effort):
    return decide("test", network, Options(method=method, gap=gap, time_limit=time_limit), Effort(**effort))


def any_digraph(rng, terms=False, dearest=25, contracts=3):
    """Loops, cycles, parallel and closed lanes. With `terms`, every optional column too."""
    names = [f"n{i}" for i in range(rng.randint(2, 5))]
    ring = zip(names, [*names[1:], names[0]], strict=True)
    lanes = [spot(a, b, rng.randint(0, dearest), rng.randint(1, 7)) for a, b in ring if rng.random() < 0.9]
    lanes += [
        spot(*rng.choices(names, k=2), rng.randint(0, dearest), rng.randint(0, 3)) for _ in range(rng.randint(0, 4))
    ]
    for _ in range(rng.randint(1, contracts)):
        lanes.append(contract(*rng.choices(names, k=2), rng.randint(0, dearest // 4), rng.randint(0, 3)))
    scenarios = {}
    for i in range(rng.randint(1, 4)):
        balances = [rng.randint(-2, 2) for _ in names[1:]]
        scenarios[f"s{i}"] = dict(zip(names, [-sum(balances), *balances], strict=True))
    if not terms:
        return network(lanes, scenarios)
    changes = []
    for i, lane in enumerate(lanes):
        lane["cost"] += rng.randint(-3 * TICKS, TICKS)
        if lane["capacity"] and rng.random() < 0.12:
            lane["signed" if "contract" in lane and rng.random() < 0.5 else "minimum"] = 1
        if "contract" in lane:
            lane["shortfall_cost"] = rng.choice([None, None, rng.randint(0, 9 * TICKS)])
            continue
        if lane["cost"] >= 0 and rng.random() < 0.3:
            lane["capacity"] = UNLIMITED
        for scenario in (s for s in range(len(scenarios)) if rng.random() < 0.2):
            capacity = rng.choice([UNSET, rng.randint(0, 4)])
            changes.append((scenario, i, rng.randint(-TICKS * (capacity != UNSET), 30 * TICKS), capacity))
    sites = [Site(n, rng.choice([0, 0, 2, UNLIMITED]), rng.choice([None, rng.randint(0, 50 * TICKS)])) for n in names]
    return network(lanes, scenarios, sites, changes)


def series_parallel_lanes(rng, size, most=3):
    """From s to t, by splitting a random lane in two, again and again."""
    ends = [("s", "t")]
    while len(ends) < size:
        a, b = ends.pop(rng.randrange(len(ends)))
        middle = f"m{len(ends)}"
        ends += [(a, middle), (middle, b)] if rng.random() < 0.35 else [(a, b), (a, b)]
    return [
        contract(a, b, rng.randint(0, 8), rng.randint(1, most))
        if rng.random() < 0.35
        else spot(a, b, rng.randint(0, 20), rng.randint(1, most))
        for a, b in ends
    ]


def random_corridor(rng, size=14):
    low = rng.randint(0, 4)
    return corridor(series_parallel_lanes(rng, size), low, *(low + rng.randint(0, 3) for _ in range(3)))


def series_parallel_with_inner_terminals(rng, size=10, scenarios=2):
    """The balances are those of a robust flow, so a plan exists."""
    lanes = series_parallel_lanes(rng, size, most=2)
    rows = [{} for _ in range(scenarios)]
    for lane in lanes:
        load = rng.randint(0, lane["capacity"])
        for row in rows:
            units = load if "contract" in lane else rng.randint(0, lane["capacity"])
            row[lane["origin"]] = row.get(lane["origin"], 0) + units
            row[lane["destination"]] = row.get(lane["destination"], 0) - units
    return network(lanes, {f"s{i}": row for i, row in enumerate(rows)})
