"""Sites that nothing can reach or leave. Most are slips in a lane's end."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from planner.files.ambiguity.spelling import check_sites_alike
from planner.files.context import Context
from planner.formats import some
from planner_domain.network import Network


def check_dead_ends(network: Network, listed: Collection[str], place: str, context: Context) -> None:
    """`listed` are the sites that the sites or demand table names."""
    names = [site.name for site in network.sites]
    leaving, arriving = Counter(a.origin for a in network.lanes), Counter(a.destination for a in network.lanes)
    giving = {names[i] for i in np.flatnonzero(network.sources())}
    needing = {names[i] for i in np.flatnonzero(network.sinks())}
    unreached = (leaving.keys() | needing) - arriving.keys() - giving
    stuck = (arriving.keys() | giving) - leaving.keys() - needing - (set(listed) - giving)
    for odd, what in (
        (unreached, "Nothing can reach these sites, since no lane leads there and they have no supply"),
        (stuck & (arriving.keys() | leaving.keys()), "Nothing can leave these sites, and they have no demand"),
    ):
        if odd:
            hint = context.suggest(min(odd), set(names) - odd) if len(odd) == 1 else ""
            context.notices.append(f"{what}: {some(sorted(odd))}{hint}.")
    is_ruled = any(rule.origin or rule.destination for rule in network.rules)
    check_sites_alike(
        names, lambda name: name in unreached or name in stuck or name not in listed, is_ruled, place, context
    )
