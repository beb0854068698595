"""A network in the few figures that show whether its files were read as they were meant."""

from planner.periods.timeline import timeline
from planner.planning.reconciliation import reconciliation
from planner_domain.amounts import money
from planner_domain.network import Network
from planner_domain.provenance import Understood

MOST_PUT_IN_ORDER = 5_000
"""More scenarios than this are samples and no history, so the order of their names will do."""


def understood(network: Network) -> Understood:
    rates, periods = [lane.cost for lane in network.lanes], network.scenarios
    if 1 < len(periods) <= MOST_PUT_IN_ORDER:
        periods = tuple(periods[i] for i in timeline(periods).order)
    return Understood(
        tables=network.provenance.tables,
        labels=network.labels,
        unit=network.unit,
        sites=len(network.sites),
        lanes=len(network.lanes),
        contract_lanes=sum(lane.contract for lane in network.lanes),
        periods=len(periods),
        first_period=periods[0] if periods else None,
        last_period=periods[-1] if periods else None,
        total_demand=sum(network.totals().tolist()),
        lowest_rate=money(min(rates)) if rates else None,
        highest_rate=money(max(rates)) if rates else None,
        reconciliation=reconciliation(network) if network.provenance.tables else None,
    )
