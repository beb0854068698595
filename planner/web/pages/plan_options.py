"""The options that the form for a plan sends."""

import glob
from collections.abc import Collection, Iterator
from typing import Any

from planner.planning.options import BY_VOLUME_ONLY, asked
from planner.planning.what_if import rule_texts
from planner.web.forms import Fields
from planner.web.pages.rules import rule_from
from planner_domain.errors import UsageError
from planner_domain.options import Command, OptionSpec, option_specs, specs_of


def options_sent(command: Command, sent: Fields, periods: Collection[str]) -> dict[str, Any]:
    """Those that `command` takes and that are not blank. `periods` are the network's."""
    recommends = command == "backtest" and sent.text("objective") == "recommend"
    unused = {*(option_specs("aim", "method") if recommends else ()), *["tail"] * (sent.text("objective") != "tail")}
    unused |= {*BY_VOLUME_ONLY} if sent.text("award") == "share" else {"step", "acceptance"}
    options = {name: _value(sent, name, s) for name, s in specs_of(command).items() if name not in unused}
    options["exclude"] = list(dict.fromkeys([*options["exclude"], *_patterns(sent.text("leave_out"), periods)]))
    return without_blanks(options | {"recommend": recommends})


def changes_sent(sent: Fields) -> dict[str, Any]:
    """Of the form for a what-if."""
    changes = {name: _value(sent, name, spec) for name, spec in option_specs("what-if", "name").items()}
    changes["with_rules"] += [rule_from(sent)] if sent.text("min") or sent.text("max") else []
    if not asked(changes | {"label": None}).is_what_if:
        raise UsageError("Nothing would change. Leave out a rule or a carrier, or give the new rule a limit.")
    return changes | {"with_rules": rule_texts(changes["with_rules"])}


def without_blanks(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not False and value not in (None, "", [], ())}


def _value(sent: Fields, name: str, spec: OptionSpec) -> Any:
    title = f"“{spec.title}”"
    match spec.kind:
        case "count":
            return sent.count(name, title, needed=spec.role == "horizon")
        case "share" | "seconds":
            number = sent.number(name, title, -100, 10**9)
            return None if number is None else float(number / (100 if spec.kind == "share" else 1))
        case "switch":
            return sent.switch(name)
        case "texts" | "rules":
            return sent.texts(name)
    return sent.text(name)


def _patterns(text: str, periods: Collection[str]) -> Iterator[str]:
    """Commas stand between them, except within the name of a period."""
    parts = text.split(",")
    while parts:
        joins = (",".join(parts[:end]).strip() for end in range(len(parts), 0, -1))
        name = next((name for name in joins if name in periods), None)
        if name is not None or parts[0].strip():
            yield parts[0].strip() if name is None else glob.escape(name)
        del parts[: 1 + (name or "").count(",")]
