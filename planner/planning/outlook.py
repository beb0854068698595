"""The history as a plan expects it to come again: whole periods only, at today's rates, and with the buyer's growth."""

from dataclasses import replace

from planner.model.aim import exactly
from planner.planning.site_buffers import site_margins
from planner.planning.todays_rates import at_todays_rates
from planner_domain import rounding
from planner_domain.network import Network
from planner_domain.plans import Options


def as_expected(network: Network, options: Options) -> Network:
    """`network` has all of the history, since levels and swings are read from that."""
    if not (options.partial or options.looks_ahead or options.site_buffer):
        return network
    network = without_partial_periods(network, options)
    network = at_todays_rates(network) if options.todays_rates else network
    margins = site_margins(network, options.site_buffer) if options.site_buffer else None
    if options.growth:
        network = network.with_amounts(rounding.keeping_totals(network.amounts, 1 + exactly(options.growth)))
    return replace(network, site_margins=margins, is_planned=True)


def without_partial_periods(network: Network, options: Options) -> Network:
    whole = set(network.scenarios).difference(options.partial)
    return network.keeping_named(whole) if whole else network
