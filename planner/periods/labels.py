"""Whether a label names a period, and of what length."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from statistics import median_low

from planner.periods.dates import MONTHS, date_readings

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
_IN_A_NAME = re.compile(
    rf"(?i)(?<![a-z0-9])({_YEAR}[-. ]?)?({_MONTH}|(w|wk|week|cw|kw|q) ?\d\d?)([-. ]?{_YEAR})?(?![a-z0-9])"
    r"|(?<!\d)(19|20)\d\d([-. ]?(0[1-9]|1[0-2]))?(?![-\d])"
)
_FISCAL = r"(fy ?)?(\d{4}([-/]\d{2,4})?|(?<=fy)\d\d)"
_WITHIN_A_YEAR = re.compile(
    rf"(?i)((?P<before>{_FISCAL})[-/ ])?(?P<period>{_MONTH}|(w|wk|week|cw|kw)? ?\d\d?)([-/ ](?P<after>{_FISCAL}))?"
)
_DAYS_APART = {1: "day", 7: "week"} | dict.fromkeys(range(28, 32), "month")
MOST_LOOKED_AT = 400


def length_of(label: str) -> str | None:
    """`day`, `week`, `month`, `quarter` or `year`. A date may stand for any of them, and has none."""
    text = re.sub(r"\bp\d\d (?=[a-z])", "", label[:40].casefold())  # as `numbered_in_order` writes it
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


def periods_in(names: Sequence[str], fewest: int = 2) -> list[str]:
    """Those of files or sheets whose names differ in nothing else, as `Orders Jan` and `Orders Feb` do. Else none."""
    found = [_IN_A_NAME.search(re.sub(r"(?i)\.[a-z]{3,4}\b", "", name).replace("_", " ")) for name in names]
    periods = [match[0] for match in found if match]
    rests = {match.string.replace(match[0], "") for match in found if match}
    return periods if len(set(periods)) == len(names) >= fewest and len(rests) == 1 else []


def numbered_in_order(labels: Sequence[str]) -> dict[str, str]:
    """New names for the months or weeks of a year that does not start in January, given in the order of the file.

    By their names alone, `FY24 Jan` would come before `FY24 Jul`. `FY24 P07 Jan` comes after `FY24 P01 Jul`.
    """
    years: dict[str, list[tuple[int, str, str]]] = {}
    for label in labels:
        if (found := _WITHIN_A_YEAR.fullmatch(label)) is None:
            return {}
        name = found["period"]
        month = next((i for i, month in enumerate(MONTHS, 1) if month.startswith(name[:3].casefold())), 0)
        number = month or int(re.sub(r"\D", "", name) or 0)
        years.setdefault(found["before"] or found["after"] or "", []).append((number, name, label))
    steps = [(a[0], b[0]) for own in years.values() for a, b in pairwise(own)]
    turns = [step for step in steps if step[1] != step[0] + 1]
    # A part of one year has a gap in the calendar's order, which tells where it starts.
    is_needed = turns and len(steps) >= 3 * len(turns) and ("" not in years or len(labels) in (12, 52, 53))
    if not is_needed or not set(turns) <= {(12, 1), (52, 1), (53, 1)} or len(set(labels)) < len(labels):
        return {}
    start, count = list(years.values())[-1][0][0], max(last for last, _ in turns)
    return {
        label: f"{year} P{(number - start) % count + 1:02} {name}".strip()
        for year, own in years.items()
        for number, name, label in own
    }
