"""The template's instructions, and the note on each of its headers."""

from planner_domain.tables import MEASURES

CHOICES = {"kind": ("spot", "contract"), "measure": MEASURES}
STEPS = {
    "How to use this template": (
        "The rows in lanes and demand are made up. Delete them, and type or paste your own below the headers.",
        "lanes has one row for each offer: where from, where to, and the cost of one unit.",
        "demand has one row for each site and scenario. A scenario is one period as it might turn out, "
        "such as a week from your history.",
        "Count everything in one unit, such as pallets, and one currency. A capacity is for one scenario.",
        "Save it, and run: planner solve NAME, with the name of this workbook or folder.",
        "Each header has a note that says what belongs in its column. A column that you do not need can stay blank.",
    ),
    "The other tables can stay empty": (
        "sites gives a plant's supply or a depot's limit. With no supply anywhere, the sites that only "
        "send have no limit.",
        "changes gives a spot lane another rate or capacity in one scenario, such as a surge or a closed road.",
        "scenarios says which scenarios are more likely than others, and which season each belongs to.",
        "spot_rates has each route's spot rate over time, and market_index one series for all other routes.",
        "carriers has terms for all of a carrier's contracts together.",
        "shipments is a log with a row for each shipment. Without demand it stands in for that, and it needs no lanes.",
        "rules has your own limits. Measure share, carrier * and max 40% gives no carrier more than 40%.",
    ),
}
HEADER_NOTES = {
    "lanes": {
        "lane": "A name of your choice for this offer. Blank: it is named by its ends.",
        "from": "The site where it starts. Needed. Spell each site the same way everywhere.",
        "to": "The site where it ends. Needed.",
        "kind": "contract: you commit to a load in advance. spot: you use it as each period needs. Blank: spot.",
        "cost": "The cost of one unit, not of the whole shipment. Needed.",
        "capacity": "The most units in one scenario. Blank: no limit. 0: closed.",
        "min": "The least number of units. It is not a minimum charge. Blank: 0.",
        "signed": "Contracts only: a load that is already agreed. Blank: the plan decides.",
        "shortfall_cost": "Contracts only: what a unit costs that you commit to and do not ship. Blank: all must move.",
        "carrier": "Who made the offer.",
        "min_award": "Contracts only: the load is either 0 or at least this.",
        "fee": "Contracts only: a sum that is paid in every scenario if the lane gets any load.",
        "product": "The one product or equipment that it carries, such as reefer. Blank: any, for spot with no limit.",
        "group": "Contracts only: a group for rules, such as broker. Blank: as in carriers.",
        "acceptance": "For awards by share: how much of what is offered it takes, such as 90%. Blank: as in carriers.",
    },
    "demand": {
        "scenario": "The name of the period, such as 2025-W07 or peak.",
        "site": "The site that needs or gives the units, spelt as in lanes. Needed.",
        "demand": "The whole units that it needs in this scenario.",
        "supply": "The most units that it can give in this scenario, or unlimited. Blank: as in sites.",
        "from": (
            "Only for a truckload tender: the site that these units must come from. Fill it in every row or in none."
        ),
        "product": "The product or equipment, as in lanes. Beside a supply, blank means that all products share it.",
    },
    "sites": {
        "site": "Its name, spelt as in lanes.",
        "supply": "The most units that it can give in each scenario, or unlimited. Blank: none.",
        "unmet_cost": "What each unit costs that is not delivered here. Blank: all must be delivered.",
        "lat": "Latitude in decimal degrees, such as 53.55. Only for the map.",
        "lon": "Longitude in decimal degrees, such as 9.99. Only for the map.",
        "region": "A name for a part of the network that you may want to plan on its own.",
        "throughput": "The most units that it can handle in one scenario. Blank: no limit.",
        "handling_cost": "The cost of each unit that it handles.",
    },
    "changes": {
        "scenario": "A scenario from demand.",
        "lane": "The name of a spot lane from lanes.",
        "cost": "Its cost for one unit in this scenario. Blank: as in lanes.",
        "capacity": "Its most units in this scenario. 0: closed. Blank: as in lanes.",
    },
    "scenarios": {
        "scenario": "A scenario from demand.",
        "weight": "How likely it is beside the others: 3 counts three times as much as 1. Blank: 1.",
        "season": "A name such as harvest, for plans that give each season loads of its own.",
    },
    "carriers": {
        "carrier": "A carrier from lanes.",
        "min_award": "Its contracts together get either 0 or at least this many units.",
        "fee": "A sum that is paid in every scenario if it gets any load.",
        "group": "A group for rules, such as broker or asset.",
        "acceptance": "For awards by share: the part of what is offered that it takes, such as 90%. Blank: all.",
    },
    "rules": {
        "rule": "A name of your choice.",
        "measure": "What is limited: load (units), spend (money), share (of the load) or carriers (how many).",
        "carrier": "One carrier, * for each carrier, or blank for all together.",
        "from": "One origin, * for each origin, or blank for all together.",
        "to": "One destination, * for each destination, or blank for all together.",
        "min": "The least that the measure may be.",
        "max": "The most that the measure may be, such as 40% for a share.",
        "product": "One product, * for each product, or blank for all together.",
        "group": "One group, * for each group, or blank for all. The group incumbent hauled on the route in shipments.",
    },
    "shipments": {
        "date": "The day on which it left, such as 2025-03-03. Needed.",
        "from": "The site where it started. Needed.",
        "to": "The site where it ended. Needed.",
        "product": "The product or equipment, such as van or reefer.",
        "carrier": "Who hauled it.",
        "units": "How many units it had. Blank: 1.",
        "paid": "What the carrier was paid for the whole row. Blank: its route needs a spot lane.",
    },
    "spot_rates": {
        "date": "The day from which the rate holds, such as 2025-03-03.",
        "scenario": "In place of a date: the scenario from which it holds.",
        "from": "The site where the route starts. Needed.",
        "to": "The site where it ends. Needed.",
        "product": "The product or equipment. Blank: any.",
        "cost": "The spot rate for one unit. Needed.",
    },
    "market_index": {
        "date": "The day or month from which the level holds, such as 2025-03. Needed.",
        "index": "The level of spot rates, such as 104.5. The rates in lanes are taken to be at the last one. Needed.",
    },
}
