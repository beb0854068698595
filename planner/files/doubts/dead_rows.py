"""A status that says that some rows do not count."""

import re

from planner.files.context import Context
from planner.files.doubts.evidence import ask_about, header_words, ignoring, showing
from planner.files.layouts.table import Table, few_texts
from planner.files.vocabulary import YES_NO, word_set
from planner_db.records.errors import Choice

_DEAD = {
    "demand": re.compile(
        r"cancell?ed|void(ed)?|deleted|duplicate|storn(o|iert)|returns?|returned|credit( note| memo)?"
    ),
    "lanes": re.compile(r"cancell?ed|void(ed)?|deleted|expired|inactive|withdrawn|superseded|obsolete|disqualified"),
}
_STATUS = word_set("status state stage type kind direction movement transaction category")
_FLAGS = dict.fromkeys(("cancelled", "canceled", "deleted", "expired", "inactive", "void"), True) | {
    "active": False,
    "valid": False,
}


def ask_about_dead_rows(table: Table, context: Context) -> None:
    for cells in table.extras:
        words = header_words(cells) - {"is", "flag"}
        if words & _STATUS:
            dead = [text for text in few_texts(cells) if _DEAD[table.name].fullmatch(text.casefold())]
        elif len(words) == 1 and (when := _FLAGS.get(min(words))) is not None and (when or table.name == "lanes"):
            dead = [text for text in few_texts(cells) if YES_NO.get(text.casefold()) is when]
        else:
            continue
        living = ~cells.where(set(dead).__contains__)
        for text in dead if living.any() else ():
            rows = int(cells.where(text.__eq__).argmax()), int(living.argmax())
            choices = [
                Choice("to leave those out", "where", f"{cells.title}!={text}"),
                ignoring(table, cells, "if they count like the others"),
            ]
            ask_about(cells, f"some rows may not count: it has {showing(cells, rows)}", choices, context)
