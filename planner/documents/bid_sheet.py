"""The workbook that carriers fill in. It holds no rate and no carrier's name, nor anything worked out from one."""

import io
from collections.abc import Sequence
from typing import Any

from planner.documents.checksum import PLACEHOLDER, PROPERTY, with_checksum
from planner.files.tables import bid_sheets as form
from planner.files.writing.output import write_text
from planner.periods.dates import MONTHS
from planner.planning.route_volumes import RouteVolumes
from planner.wording.units import Units

HEADER_ROW = 6
MOST_MONTHS = 13
INK, FILL = "#1B2430", "#FFF7D6"
INSTRUCTIONS = (
    "Fill in the yellow cells: your name, and a rate for each route that you want. Leave the other routes blank, or "
    "delete them. Capacity is the most that you would take, and Minimum the least that you would accept; blank is no "
    "limit. The volumes are past ones, and no promise."
)


def bid_sheet(volumes: RouteVolumes, chosen: Sequence[int], units: Units, round_number: int, is_partial: bool) -> bytes:
    """With a row for each `chosen` route. Amounts are in the user's own units, not in lots."""
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_custom_property(PROPERTY, PLACEHOLDER)
    sheet, own = book.add_worksheet("Bids"), Units(units.labels)
    _heading(book, sheet, round_number, is_partial)
    names, inputs, figures = _names(volumes, chosen), _inputs(own), _figures(volumes, chosen, units)
    head = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True, "valign": "top"})
    sheet.write_row(HEADER_ROW, 0, titles := [*names, *inputs, *figures, "Notes"], head)
    sheet.set_row(HEADER_ROW, 48)
    first, last = HEADER_ROW + 1, HEADER_ROW + len(chosen)
    for column, texts in enumerate(names.values()):
        sheet.set_column(column, column, min(40, max(12, *map(len, texts)) + 2))
        for row, text in enumerate(texts, first):
            write_text(book, sheet, row, column, text)
    for column, (pattern, check) in enumerate(inputs.values(), len(names)):
        sheet.set_column(column, column, 14)
        sheet.write_column(first, column, [None] * len(chosen), _open(book, num_format=pattern))
        sheet.data_validation(first, column, last, column, check | {"error_message": check["input_message"]})
    for column, (title, amounts) in enumerate(figures.items(), len(names) + len(inputs)):
        pattern = "#,##0.0" if title.startswith("Average") else "General"
        sheet.write_column(first, column, amounts, book.add_format({"num_format": pattern}))
    sheet.set_column(len(titles) - 1, len(titles) - 1, 30)
    sheet.autofilter(HEADER_ROW, 0, last, len(titles) - 1)
    sheet.freeze_panes(first, len(names))
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    book.close()
    return with_checksum(content.getvalue())


def _open(book: Any, **style: object) -> Any:
    return book.add_format({"bg_color": FILL, "border": 1, "border_color": "#DDE2E8", **style})


def _heading(book: Any, sheet: Any, round_number: int, is_partial: bool) -> None:
    sheet.write_string(0, 0, form.TITLE, book.add_format({"bold": True, "font_size": 16}))
    sheet.merge_range(1, 0, 1, 7, INSTRUCTIONS, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.set_row(1, 48)
    sheet.write_column(2, 0, [form.CARRIER, form.ROUND, form.COVERS], book.add_format({"bold": True}))
    sheet.write_blank(2, 1, None, _open(book, num_format="@"))
    sheet.data_validation(2, 1, 2, 1, {"validate": "any", "input_message": "Your company's name."})
    sheet.write_number(3, 1, round_number, book.add_format({"align": "left"}))
    sheet.write_string(4, 1, form.SOME_ROUTES if is_partial else form.ALL_ROUTES)


def _names(volumes: RouteVolumes, chosen: Sequence[int]) -> dict[str, list[str]]:
    columns = {
        form.BIDS[column]: [volumes.routes[i][part] or "" for i in chosen]
        for part, column in enumerate(("from", "to", "product"))
    }
    return {title: texts for title, texts in columns.items() if any(texts)}


def _inputs(units: Units) -> dict[str, tuple[str, dict[str, Any]]]:
    """Each header with its number format, and the check of its cells."""
    labels = units.labels
    rate = " ".join(filter(None, (labels.currency, labels.quantity_unit and f"per {units.singular}")))
    flow = " ".join(filter(None, (labels.quantity_unit, labels.period and f"per {labels.period}")))
    whole = {"validate": "integer", "criteria": ">=", "value": 0}
    checks: dict[str, tuple[str, str, dict[str, Any]]] = {
        "cost": (
            rate,
            "#,##0.00##",
            {
                "validate": "decimal",
                "criteria": ">",
                "value": 0,
                "input_message": f"A number above 0: all that one {units.singular} costs. Blank: no bid.",
            },
        ),
        "capacity": (flow, "0", whole | {"input_message": f"A whole number: the most {units.flow}. Blank: no limit."}),
        "min_award": (flow, "0", whole | {"input_message": f"A whole number: the least {units.flow}, if you get any."}),
    }
    return {form.BIDS[c] + f" ({unit})" * bool(unit): (pattern, check) for c, (unit, pattern, check) in checks.items()}


def _figures(volumes: RouteVolumes, chosen: Sequence[int], units: Units) -> dict[str, list[float]]:
    demand, period = volumes.by_period[:, chosen] * float(units.lot), units.period
    figures = {
        f"Volume in all ({units.periods(len(demand))})": demand.sum(axis=0),
        f"Average a {period}": demand.mean(axis=0).round(2),
        f"{form.BUSIEST} {period}": demand.max(axis=0),
        f"{period.capitalize()}s with volume": (demand > 0).sum(axis=0),
    }
    for month, amounts in list(zip(volumes.months, volumes.by_month, strict=True))[-MOST_MONTHS:]:
        figures[f"{MONTHS[month.month - 1][:3].capitalize()} {month.year}"] = amounts[chosen] * float(units.lot)
    return {title: amounts.tolist() for title, amounts in figures.items()}
