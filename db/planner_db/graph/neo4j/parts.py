"""The kinds of node that hang on a network."""

from typing import NamedTuple

from planner_domain import properties as p


class Part(NamedTuple):
    label: str
    link: str
    properties: tuple[str, ...]

    @property
    def identity(self) -> tuple[str, ...]:
        """The properties by which one is known again in a later import."""
        return ("name",) if "name" in self.properties else self.properties[:-1]


SITE = Part("Site", "HAS_SITE", p.SITE_COLUMNS)
SCENARIO = Part("Scenario", "HAS_SCENARIO", p.SCENARIO_COLUMNS)
CARRIER = Part("Carrier", "HAS_CARRIER", p.CARRIER_COLUMNS)
RULE = Part("Rule", "HAS_RULE", p.RULE_COLUMNS)
SPOT_RATE = Part("SpotRate", "HAS_SPOT_RATE", p.SPOT_RATE_COLUMNS)
MARKET_INDEX = Part("MarketIndex", "HAS_MARKET_INDEX", p.INDEX_COLUMNS)
PARTS = SITE, SCENARIO, CARRIER, RULE, SPOT_RATE, MARKET_INDEX

ANY_LINK = "|".join(part.link for part in PARTS)
