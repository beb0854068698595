"""The one question that a command puts to a person at a terminal: which kind of contract this is."""

import sys
from typing import Any

import typer

from planner.api import Planner
from planner.cli.terminal import is_terminal, tell
from planner.files.options import ReadOptions
from planner.wording.awards import KINDS_OF_CONTRACT, WHY_SHARES


def kind_of_contract(source: str, read: ReadOptions, options: dict[str, Any]) -> dict[str, Any]:
    """The options for the answer. A script is never asked, and a network that has a plan is not asked again."""
    if "award" in options or not (is_terminal(sys.stdin) and is_terminal(sys.stderr)):
        return {}
    with Planner(notify=lambda _: None) as quiet:
        found = quiet.inspect(source, read=read, stored=options["stored"])
        if found.suggested_award is None:
            return {}
        known = options["name"] or found.network
        if earlier := [plan.options for plan in quiet.plans(known) if not plan.options.is_what_if]:
            tell(f"Note: contracts by {earlier[0].award}, as in the last plan. --award chooses.")
            return {"award": earlier[0].award, "step": options.get("step", earlier[0].step)}
    tell("Which kind of contract is this?")
    tell("\n".join(f"  {kind}: {title}. {text}" for kind, (title, text) in KINDS_OF_CONTRACT.items()))
    if found.suggested_award == "share":
        tell(WHY_SHARES)
    while (answer := typer.prompt("volume or share", found.suggested_award, err=True)) not in KINDS_OF_CONTRACT:
        tell("Type volume or share.")
    return {"award": answer}
