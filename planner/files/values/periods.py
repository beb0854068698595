"""Whether a label names a period, and of what length."""

import re
from collections.abc import Iterable
from itertools import islice, pairwise
from statistics import median_low

from planner.files.values.dates import date_readings

_MONTH = (
    r"(jan(uary?)?|feb(ruary?)?|mar(ch)?|mär(z)?|mrz|apr(il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(ust)?|sep(t|tember)?"
    r"|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?)\.?"
)
_YEAR = r"(fy ?|')?((19|20)\d\d|\d\d)"
_GAP = r"[-/._ ]*"


def _dated(part: str) -> re.Pattern[str]:
    return re.compile(rf"({_YEAR}{_GAP})?({part})({_GAP}{_YEAR})?")


_FORMS = {
    "week": _dated(rf"(w|wk|week|cw|kw|woche){_GAP}\d{{1,3}}"),
    "month": re.compile(
        _dated(rf"{_MONTH}|(m|month){_GAP}\d\d?").pattern
        + r"|(19|20)\d\d[-/._ ]?(0[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/.](19|20)\d\d"
    ),
    "quarter": _dated(rf"(q|qtr|quarter){_GAP}[1-4]"),
    "year": re.compile(r"(year ?|fy ?)?(19|20)\d\d|fy ?\d\d"),
    "day": re.compile(
        rf"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\.?|(d|day){_GAP}\d+"
        rf"|\d\d?{_GAP}{_MONTH}|\d\d?[/.]\d\d?\.?"
    ),
}
_NUMBERED = _dated(rf"(p|per|period|t|h|s|scenario|sc|y|year)?{_GAP}\d{{1,8}}")
_DAYS_APART = {1: "day", 7: "week"} | dict.fromkeys(range(28, 32), "month")
MOST_LOOKED_AT = 400


def length_of(label: str) -> str | None:
    """`day`, `week`, `month`, `quarter` or `year`. A date may stand for any of them, and has none."""
    text = label[:40].casefold()
    return next((length for length, form in _FORMS.items() if form.fullmatch(text)), None)


def is_period(label: str) -> bool:
    text = re.sub(r"^(w/?[ce]|week (of|ending|commencing|starting))\.? ", "", label[:60].casefold())
    return bool(length_of(text) or _NUMBERED.fullmatch(text) or date_readings(text))


def common_length(labels: Iterable[str]) -> str | None:
    """Of labels that all name periods of one length, or dates that lie a day, a week or a month apart."""
    sample = list(islice(labels, MOST_LOOKED_AT))
    lengths = set(map(length_of, sample))
    if lengths != {None}:
        return lengths.pop() if len(lengths) == 1 else None
    readings = list(map(date_readings, sample))
    gaps = set()
    for order in ("dmy", "mdy", "ymd"):
        if all(order in found for found in readings):
            days = sorted({found[order] for found in readings})
            gaps.add(_DAYS_APART.get(median_low([(b - a).days for a, b in pairwise(days)] or [0])))
    gaps.discard(None)
    return gaps.pop() if len(gaps) == 1 else None
