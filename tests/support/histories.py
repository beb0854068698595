"""Made-up weekly histories on one plant and a few shops."""

from datetime import date, timedelta

import numpy as np

from tests.support.networks import write_folder

SHOPS = ("Arden", "Birch", "Cedar")


def week(number):
    return str(date(2021, 1, 4) + timedelta(weeks=number))


def noisy(levels, seed=0, spread=0.1):
    """A row for each level, with a column for each shop."""
    noise = np.random.default_rng(seed).lognormal(0, spread, (len(levels), len(SHOPS)))
    return np.rint(np.asarray(levels)[:, None] * noise).astype(int)


def write_history(folder, demand, name=week, rate=6):
    """Spot costs 10, and a contract `rate`."""
    demand = np.asarray(demand).reshape(len(demand), -1)
    shops = SHOPS[: demand.shape[1]]
    lanes = "".join(f"S {s},Mill,{s},spot,10\nC {s},Mill,{s},contract,{rate}\n" for s in shops)
    rows = "".join(f"{name(i)},{s},{n}\n" for i, row in enumerate(demand) for s, n in zip(shops, row, strict=True))
    return write_folder(
        folder, "lane,from,to,kind,cost\n" + lanes, "scenario,site,demand\n" + rows, "site,supply\nMill,unlimited\n"
    )
