"""The options of a solve: their defaults, their ranges, and the part of the input that they leave to plan on."""

import math
from typing import Any, get_args

import msgspec

from planner.model.awards import has_awards
from planner.planning.periods import timeline
from planner.planning.what_if import changed_tender
from planner_db.records.advice import Aim
from planner_db.records.errors import UsageError
from planner_db.records.network import Network
from planner_db.records.plans import Method, Options, as_tuple

FINE_GAP, USUAL_GAP = 1e-4, 1e-3
USUAL_TAIL = 0.2
MOST_HEADROOM = 10


def asked(**given: Any) -> Options:
    """From keyword arguments, where None is the default. A `tail` alone asks for that objective."""
    given = {name: value for name, value in given.items() if value is not None}
    given |= {name: as_tuple(given[name]) for name in ("regions", "exclude") if name in given}
    return checked(Options(**{"objective": "tail" if "tail" in given else "worst", **given}))


def checked(options: Options) -> Options:
    """With the tail's default filled in."""
    if options.method not in get_args(Method):
        raise UsageError(f"There is no method {options.method!r}. Choose from {', '.join(get_args(Method))}.")
    if options.objective not in get_args(Aim):
        raise UsageError(f"There is no objective {options.objective!r}. Choose from {', '.join(get_args(Aim))}.")
    if not 0 <= options.gap < 1:
        raise UsageError("--gap is a fraction from 0 to below 1: 0.01 is one per cent, and 0 asks for proof.")
    if options.time_limit is not None and not 0 <= options.time_limit < math.inf:
        raise UsageError("--time-limit must be 0 or more seconds.")
    if options.tail is not None and options.objective != "tail":
        raise UsageError(f"--tail has no meaning for the objective {options.objective}. Pass --objective tail.")
    if options.tail is not None and not 0 < options.tail <= 1:
        raise UsageError("--tail is a share above 0 and up to 1: 0.2 is the dearest fifth of the scenarios.")
    if not 0 <= options.margin <= 1:
        raise UsageError("--margin is a share from 0 to 1: 0.2 guards against 20% less demand.")
    if not 0 <= options.headroom <= MOST_HEADROOM:
        raise UsageError(f"--headroom is a share from 0 to {MOST_HEADROOM}: 0.2 guards against 20% more demand.")
    for flag, periods in (("--recent", options.recent), ("--horizon", options.horizon)):
        require_periods(flag, 1 if periods is None else periods)
    tail = float(options.tail or USUAL_TAIL) if options.objective == "tail" else None
    return msgspec.structs.replace(options, tail=tail, margin=float(options.margin), headroom=float(options.headroom))


def require_periods(flag: str, count: object) -> None:
    if not isinstance(count, int) or not 1 <= count <= 10**6:
        raise UsageError(f"{flag} is a whole number of periods, from 1 to a million.")


def with_gap(options: Options, gap: float | None, network: Network) -> Options:
    """`gap`, or if that is None the default for this objective and network."""
    if gap is None:
        is_tender = has_awards(changed_tender(network, options))
        gap = USUAL_GAP if options.objective != "worst" or options.horizon or is_tender else FINE_GAP
    return msgspec.structs.replace(options, gap=gap)


def as_planned(network: Network, options: Options) -> Network:
    """The selected `network`, as a plan with these options sees it."""
    if options.recent is not None and options.recent < len(network.scenarios):
        if not (time := timeline(network.scenarios)).is_known:
            raise UsageError("--recent needs scenarios whose names give an order in time, such as 2024-01 or week7.")
        network = network.keeping(sorted(time.order[-options.recent :]))
    return changed_tender(network, options)
