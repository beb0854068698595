"""Charts as data, and as SVG for a page. pygal draws them and the page's style sheet colours them."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

Tone = Literal["plan", "spot", "average", "best", "limit"]
WIDE, NARROW = 1000, 360
MOST_POINTS = 1_000
MOST_DOTS = 60
LETTER = 7
"""About the width of one, in pixels."""


class Series(NamedTuple):
    """A value for each of the chart's labels. None leaves a gap.

    Among lines, `marks` are only dots. Among points, `joined` ones have a line through them.
    """

    name: str
    values: Sequence[float | None]
    tone: Tone = "plan"
    marks: bool = False
    joined: bool = False


class Chart(NamedTuple):
    """`lines` and `columns` follow the labels, `shares` are bars beside them, and `points` lie at `xs`."""

    kind: Literal["lines", "columns", "shares", "points"]
    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    xs: Sequence[float] = ()
    x_title: str | None = None
    y_title: str | None = None


def over(title: str, labels: Sequence[str], series: Sequence[Series]) -> Chart:
    """Lines along scenarios, or columns if they are few. Of very many, each stretch is shown by its highest."""
    step, first = math.ceil(len(labels) / MOST_POINTS) or 1, series[0].values
    stretches = (range(start, min(start + step, len(labels))) for start in range(0, len(labels), step))
    kept = [max(stretch, key=lambda i: first[i] or 0) for stretch in stretches]
    thinned = [one._replace(values=[one.values[i] for i in kept]) for one in series]
    return Chart("columns" if len(labels) <= 6 else "lines", title, [labels[i] for i in kept], thinned)


def svg(chart: Chart, width: int) -> str:
    """Without pygal's script and styles. Names are escaped, as text of the XML tree."""
    from pygal.etree import etree  # a listing must not wait for it

    root = _DRAW[chart.kind](chart, width).render_tree()
    for parent in list(root.iter()):
        for child in list(parent):
            if (
                child.tag in ("defs", "desc")
                or not isinstance(child.tag, str)
                or (parent is root and child.tag == "title")
            ):
                parent.remove(child)
    root.attrib.clear()
    root.attrib.update({"viewBox": f"0 0 {width} {_height(chart, width)}", "role": "img", "aria-label": chart.title})
    return str(etree.tostring(root, encoding="unicode"))


def _height(chart: Chart, width: int) -> int:
    if chart.kind == "shares":
        return 50 + len(chart.labels) * (12 + 14 * len(chart.series))
    return 300 if width > NARROW else 250


def _canvas(kind: str, chart: Chart, width: int, **options: object) -> Any:
    import pygal
    from pygal.style import Style

    sizes = {f"{text}_font_size": 12 for text in ("label", "major_label", "title", "value")}
    return getattr(pygal, kind)(
        width=width,
        height=_height(chart, width),
        style=Style(**sizes),
        css=[],
        js=[],
        margin=8,
        spacing=8,
        show_legend=False,
        x_title=chart.x_title,
        y_title=chart.y_title,
        **{"truncate_label": -1, "margin_right": 36, **options},
    )


def _lines(chart: Chart, width: int) -> Any:
    count = len(chart.labels)
    canvas = _canvas("XY", chart, width, xrange=(0, max(1, count - 1)), **_value_axis(chart, from_zero=False))
    longest = max(len(_clipped(label, 12)) for label in chart.labels)
    every = math.ceil(count / max(1, (width - 60) // (LETTER * longest + 30)))
    canvas.x_labels = [{"label": _clipped(chart.labels[i], 12), "value": i} for i in range(0, count, every)]
    for series in chart.series:
        values = series.values
        points = [
            _mark(series, i, chart.labels[i], (i, value))
            if value is not None and (count <= MOST_DOTS or series.marks or _stands_alone(values, i))
            else (i, value)
            for i, value in enumerate(values)
        ]
        dots = any(isinstance(point, dict) for point in points) and series.tone != "limit"
        size = 4.5 if series.marks else 2.5 if count <= MOST_DOTS else 1.5
        canvas.add(
            series.name, points, show_dots=dots, dots_size=size, stroke=not series.marks, allow_interruptions=True
        )
    return canvas


def _columns(chart: Chart, width: int) -> Any:
    canvas = _canvas("Bar", chart, width, **_value_axis(chart, from_zero=True))
    canvas.x_labels = [_clipped(label, max(4, (width - 90) // (LETTER * len(chart.labels)))) for label in chart.labels]
    for series in chart.series:
        canvas.add(series.name, [_mark(series, i, label, series.values[i]) for i, label in enumerate(chart.labels)])
    return canvas


def _shares(chart: Chart, width: int) -> Any:
    ticks = _ticks(0, max((value or 0 for series in chart.series for value in series.values), default=1), 4)
    canvas = _canvas("HorizontalBar", chart, width, range=(0, ticks[-1]), value_formatter="{:.1%}".format)
    canvas.y_labels = [{"label": f"{tick * 100:g}%", "value": tick} for tick in ticks]
    canvas.x_labels = [_clipped(label, 28 if width > NARROW else 14) for label in reversed(chart.labels)]
    for series in chart.series:
        bars = [
            {"value": v, "tooltip": f"{label}: {v or 0:.1%}"}
            for label, v in zip(chart.labels, series.values, strict=True)
        ]
        canvas.add(series.name, bars[::-1])
    return canvas


def _points(chart: Chart, width: int) -> Any:
    ticks = _ticks(min(chart.xs), max(chart.xs), 6 if width > NARROW else 2)
    canvas = _canvas("XY", chart, width, xrange=(ticks[0], ticks[-1]), **_value_axis(chart, from_zero=False))
    canvas.x_labels = _tick_labels(ticks)
    for order, series in enumerate(chart.series):
        points = [
            _mark(series, i, chart.labels[i], (chart.xs[i], v)) for i, v in enumerate(series.values) if v is not None
        ]
        canvas.add(series.name, points, dots_size=5 if order or series.joined else 9, stroke=series.joined)
    return canvas


_DRAW = {"lines": _lines, "columns": _columns, "shares": _shares, "points": _points}


def _mark(series: Series, i: int, label: str, place: object) -> dict[str, object]:
    return {"value": place, "tooltip": f"{label}. {series.name}: {series.values[i] or 0:,.2f}"}


def _stands_alone(values: Sequence[float | None], i: int) -> bool:
    return all(values[near] is None for near in (i - 1, i + 1) if 0 <= near < len(values))


def _value_axis(chart: Chart, *, from_zero: bool) -> dict[str, object]:
    values = [value for series in chart.series for value in series.values if value is not None] + [0] * from_zero
    ticks = _ticks(min(values, default=0), max(values, default=1), 5)
    return {"range": (ticks[0], ticks[-1]), "y_labels": _tick_labels(ticks)}


def _tick_labels(ticks: Sequence[float]) -> list[dict[str, object]]:
    decimals = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 1e-6))
    return [{"label": f"{tick:,.{decimals}f}", "value": tick} for tick in ticks]


def _ticks(low: float, high: float, about: int) -> list[float]:
    """Round values that span the two. pygal's own steps ignore how much room their labels need."""
    span = max(high - low, abs(high) * 1e-6) if high > low else abs(high) or 1
    magnitude = 10.0 ** math.floor(math.log10(span / about))
    step = next(magnitude * factor for factor in (1, 2, 5, 10, 20) if span / (magnitude * factor) <= about)
    first = math.floor(low / step)
    return [i * step for i in range(first, max(first + 1, math.ceil(high / step)) + 1)]


def _clipped(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
