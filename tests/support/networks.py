"""Small networks, written out or drawn from a seed. All of them are made up."""

from dataclasses import replace
from decimal import Decimal

import msgspec
import numpy as np

from planner.planning.effort import Effort
from planner.planning.solve import decide
from planner_domain.amounts import TICKS, UNLIMITED, UNSET
from planner_domain.network import Lane, Network, Site
from planner_domain.plans import Options
from planner_domain.tables import Carrier, Rule

LANES = "lane,from,to,kind,cost,capacity\nS,a,b,spot,10,\nC,a,b,contract,6,8\n"
DEMAND = "scenario,site,demand\nlow,b,4\nhigh,b,9\n"
SITES = "site,supply\na,unlimited\n"
"""The contract takes the 4 units that both scenarios need: 4 * 6 + 5 * 10 = 74."""


TENDER = {
    "lanes": "lane,from,to,kind,cost,capacity,carrier,min_award,fee\n"
    "S1,Mill,Arden,spot,10,,,,\nS2,Port,Birch,spot,10,,,,\nS3,Mill,Birch,spot,1,,,,\n"
    "A1,Mill,Arden,contract,4,5,Ashford,2,1.5\nE1,Mill,Arden,contract,6,5,Elmwood,,\nE2,Port,Birch,contract,5,5,Elmwood,,\n",
    "demand": "scenario,from,to,demand\nw1,Mill,Arden,5\nw1,Port,Birch,3\n"
    "w2,Mill,Arden,6\nw2,Port,Birch,4\nw2,Mill,Birch,1\n",
    "sites": "site,region\nMill,west\nArden,west\nPort,east\nBirch,east\n",
    "scenarios": "scenario,weight\nw1,0.75\nw2,0.25\n",
    "carriers": "carrier,min_award,fee\nAshford,3,2.25\n",
    "rules": "rule,measure,carrier,from,to,min,max\nspread,share,*,,,,70%\nincumbent,load,Ashford,,,3,\n"
    "budget,spend,,Port,,,99.125\nfew,carriers,,,*,,2\n",
}
"""The tables of a truckload tender with every term that one can have."""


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


def solved(network, method="auto", gap=0, time_limit=None, seasons=None, **effort):
    return decide(
        "test", network, Options(method=method, gap=gap, time_limit=time_limit, seasons=seasons), Effort(**effort)
    )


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


def with_site_limits(rng, plain):
    sites = [
        msgspec.structs.replace(
            site,
            throughput=rng.choice([UNLIMITED, rng.randint(0, 6)]),
            handling_cost=rng.choice([0, rng.randint(0, 5 * TICKS)]),
        )
        for site in plain.sites
    ]
    return replace(plain, sites=tuple(sites))


def with_origins(rng, plain):
    """Demand on most pairs that have a lane, and now and then on one that has none."""
    pairs = {(a.origin, a.destination) for a in plain.lanes if a.contract}
    pairs |= {(a.origin, a.destination) for a in plain.lanes if rng.random() < 0.8}
    pairs |= {(plain.sites[-1].name, plain.sites[0].name)} if rng.random() < 0.2 else set()
    units = np.array([[rng.randint(i == 0, 2) for _ in pairs] for i in range(len(plain.scenarios))])
    return rebuilt(plain, pairs=sorted(pairs), pair_demand=units)


def with_awards(rng, plain):
    """Weights, two carriers with terms, and a rule of each measure."""
    lanes = [
        msgspec.structs.replace(a, carrier="PQ"[i % 2], min_award=rng.randint(0, 2), fee=rng.randint(0, 9 * TICKS))
        if a.contract
        else a
        for i, a in enumerate(plain.lanes)
    ]
    bid = next(a for a in lanes if a.contract)
    rules = [
        Rule("load", "load", bid.carrier, minimum=Decimal(rng.randint(0, 1))),
        Rule("spend", "spend", None, bid.origin, maximum=Decimal("20.125")),
        Rule("share", "share", "*", None, "*", maximum=Decimal(rng.choice(["1", "0.7", "0.333333333333333"]))),
        Rule("carriers", "carriers", None, None, bid.destination, maximum=Decimal(rng.randint(1, 2))),
    ]
    return rebuilt(
        replace(plain, lanes=tuple(lanes)),
        weights=[Decimal(rng.randint(1, 9999)) / 1000 for _ in plain.scenarios],
        carriers=[Carrier(name, rng.randint(0, 3), rng.randint(0, 9 * TICKS)) for name in "PQ"],
        rules=rules,
        pairs=plain.pairs,
        pair_demand=plain.pair_demand,
    )


def with_everything(rng):
    plain = any_digraph(rng, terms=True)
    return with_awards(rng, rng.choice([with_site_limits, with_origins])(rng, plain))


def rebuilt(plain, **terms):
    return Network.build(plain.sites, plain.lanes, plain.scenarios, plain.demand, plain.supply, plain.changes, **terms)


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
