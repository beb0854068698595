"""The dates that a text could mean."""

import re
from contextlib import suppress
from datetime import date

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = re.compile(r"([T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?)$", re.IGNORECASE)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
DATE_ORDERS = ("dmy", "mdy", "ymd")


def date_readings(text: str) -> dict[str, date]:
    """The date under each order that gives one."""
    text = _WEEKDAY.sub("", _TIME.sub("", text[:60])).casefold()
    if re.fullmatch(r"(19|20)[0-9]{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.split(r"[-/., ]+", re.sub(r"(?<=\d)(st|nd|rd|th)", "", text).rstrip("."))
    found = {}
    for order in DATE_ORDERS if len(parts) == 3 else ():
        day, month, year = (parts[order.index(letter)] for letter in "dmy")
        named = [str(i) for i, name in enumerate(MONTHS, 1) if len(month) > 2 and name.startswith(month)]
        if re.fullmatch(
            r"[0-9]{1,2} [0-9]{1,2} ([0-9]{2}|[12][0-9]{3})", f"{day} {(month := [*named, month][0])} {year}"
        ):
            with suppress(ValueError):
                found[order] = date(
                    int(year) + (0 if len(year) > 2 else 2000 if int(year) < 80 else 1900), int(month), int(day)
                )
    # A leading year or a month's name leaves nothing to choose, whatever the other cells do.
    if len(found) == 1 and (len(parts[0]) == 4 or not "".join(parts).isdigit()):
        return dict.fromkeys(DATE_ORDERS, *found.values())
    return found
