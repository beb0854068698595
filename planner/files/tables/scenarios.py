"""The scenarios table: their weights and seasons."""

from decimal import Decimal

from planner.files.ambiguity.spelling import in_one_spelling
from planner.files.context import Context
from planner.files.layouts.table import Table
from planner.files.tables.records import look_up, report_repeats
from planner.files.values.amounts import read_ratios
from planner.files.vocabulary import is_totals_label
from planner.formats import some
from planner_domain.properties import BadValueError, checked_weight
from planner_domain.tables import Scenario


def read_scenarios(table: Table, scenarios: list[str], context: Context) -> list[Scenario]:
    """One for each of `scenarios`."""
    index = {name: i for i, name in enumerate(scenarios)}
    table = table.without(
        table["scenario"].where(lambda name: name not in index and is_totals_label(name)), "totals", context
    )
    names, cells = table["scenario"], table["weight"]
    names.check_names(context, "scenario")
    report_repeats(names, names.texts(), "scenario", context)
    numbers = look_up(names, index, "a scenario in demand", context)
    values, problems = read_ratios(cells, context), {}
    for code, value in values.items():
        try:
            checked_weight(value)
        except BadValueError as error:
            problems[code] = error.args[0], error.args[1]
    cells.report(context, problems)
    given = {i: values[code] for i, code in zip(numbers.tolist(), cells.codes.tolist(), strict=True) if code in values}
    others = [name for i, name in enumerate(scenarios) if i not in given]
    if others and given and max(given.values()) < 1:  # these look like probabilities, which 1 would outweigh
        context.notices.append(f"{table.label}: a weight of 1 is taken for {some(others)}.")
    table["season"].check_names(context)
    seasons = dict(zip(numbers.tolist(), in_one_spelling(table["season"], (), context).texts(), strict=True))
    return [
        Scenario(name, given.get(i, Decimal(1)), str(seasons.get(i, "")) or None) for i, name in enumerate(scenarios)
    ]
