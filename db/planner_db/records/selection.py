"""Which part of a network a solve covers."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

import msgspec

from planner_db.records.errors import UsageError

if TYPE_CHECKING:
    from planner_db.records.network import Network


class Selection(msgspec.Struct, frozen=True):
    """The sites of `regions` with the lanes between them, and the scenarios that match a glob."""

    regions: tuple[str, ...] = ()
    scenarios: str | None = None

    @property
    def scenario_pattern(self) -> str:
        """The glob as a whole-name regular expression that Python and Java read alike."""
        parts = re.findall(r"\[!?+[^\]]+\]|.", "*" if self.scenarios is None else self.scenarios, re.DOTALL)
        pattern = "(?s)" + "".join(map(_translated, parts))
        try:
            re.compile(pattern)
        except re.error:
            raise UsageError(f"The pattern {self.scenarios!r} has a backward range. Write [a-z], not [z-a].") from None
        return pattern

    def require_matches(self, regions_found: Collection[object], scenarios_found: int) -> None:
        """Refuse a selection that names something the network does not have."""
        for region in self.regions:
            if region not in regions_found:
                raise UsageError(
                    f"No site is in region {region!r}. Check --region against the sites' regions; case matters."
                )
        if self.scenarios is not None and not scenarios_found:
            raise UsageError(f"No scenario matches {self.scenarios!r}. In --scenarios, * stands for any text.")

    def apply(self, network: "Network") -> "Network":
        """The part of a network in memory that a store would select."""
        import numpy as np  # not at the top: `planner --help` imports this module

        from planner_db.records.network import LANE, SCENARIO

        if self == WHOLE:
            return network
        pattern = re.compile(self.scenario_pattern)
        scenarios = np.array([bool(pattern.fullmatch(name)) for name in network.scenarios])
        self.require_matches({site.region for site in network.sites}, int(scenarios.sum()))
        sites = np.array([not self.regions or site.region in self.regions for site in network.sites])
        names = {site.name for site, kept in zip(network.sites, sites, strict=True) if kept}
        lanes = np.array([lane.origin in names and lane.destination in names for lane in network.lanes])
        changes = network.changes[scenarios[network.changes[:, SCENARIO]] & lanes[network.changes[:, LANE]]]
        changes[:, SCENARIO] = (np.cumsum(scenarios) - 1)[changes[:, SCENARIO]]
        changes[:, LANE] = (np.cumsum(lanes) - 1)[changes[:, LANE]]
        return replace(
            network,
            sites=tuple(network.sites[i] for i in np.flatnonzero(sites)),
            lanes=tuple(network.lanes[i] for i in np.flatnonzero(lanes)),
            scenarios=tuple(network.scenarios[i] for i in np.flatnonzero(scenarios)),
            demand=network.demand[np.ix_(scenarios, sites)],
            supply=network.supply[np.ix_(scenarios, sites)],
            changes=changes,
        )


WHOLE = Selection()


def _translated(part: str) -> str:
    if len(part) > 1:
        negated = part[1] == "!"
        members = re.sub(r"([\\\[^&~|])", r"\\\1", part[1 + negated : -1])
        return f"[{'^' * negated}{members}]"
    return {"*": ".*", "?": "."}.get(part) or re.escape(part)
