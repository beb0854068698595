"""What a plan saves against what was really paid for the same shipments."""

from decimal import Decimal

import numpy as np

from planner_domain.amounts import money, weighted_mean
from planner_domain.contracts import AgainstPaid
from planner_domain.log_demand import follows_its_log
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_domain.shipments import sums


def against_paid(plan: Plan, network: Network) -> AgainstPaid | None:
    """`network` is as the plan saw it. None unless its demand and rates are those of its log.

    Only periods count in which the log has the money for every shipment.
    """
    if plan.options.market or plan.options.looks_ahead or not follows_its_log(network):
        return None
    length, count = str(network.labels.period), len(network.scenarios)
    log = network.shipments.in_periods(network.scenarios, length)
    period = log.positions_in(network.scenarios, length)
    whole = np.flatnonzero(np.bincount(period, ~log.is_priced, count) == 0).tolist()
    if not whole or not log.is_priced.any():
        return None
    by_period = sums(period, log.paid, count).tolist()
    paid = [money(by_period[i]) for i in whole]
    ours = [plan.scenarios[network.scenarios[i]].cost or Decimal(0) for i in whole]
    savings, weights = (
        [theirs - own for theirs, own in zip(paid, ours, strict=True)],
        [network.weights[i] for i in whole],
    )
    return AgainstPaid(
        periods=len(whole),
        paid=sum(paid, Decimal(0)),
        cost=sum(ours, Decimal(0)),
        saving=sum(savings, Decimal(0)),
        mean_saving=weighted_mean(savings, weights) or Decimal(0),
    )
