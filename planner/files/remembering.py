"""Reading options that are said once: saved in a file beside the data, or kept with the network."""

import json
import os
import tomllib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from planner.files.context import refuse
from planner.files.options import Answer, ReadOptions
from planner.files.staged import File, StagedFiles, path_of
from planner.files.units import said_in
from planner.shell import command_line
from planner_domain.errors import Choice, UsageError
from planner_domain.messages import Message

FILE_NAME = "planner.toml"
ONE_TIME = ("save-options", "forget-options")
OF_THE_PLAN = ("unit", "shortfall")
"""They change the plan rather than explain the files, and people try them out."""
_BY_SUBJECT = ("column", "table", "where", "convert", "scale", "rename")
_LISTS = ("ignore", "keep-period", "contracts", "accepted")


def file_beside(source: Path) -> Path:
    return source / FILE_NAME if source.is_dir() else source.with_name(f"{source.stem}.{FILE_NAME}")


def options_file(source: object) -> File | None:
    """Where the saved options of a source would be."""
    if isinstance(source, StagedFiles):
        return next((file for file in source.files if file.name.endswith(FILE_NAME)), None)
    return file_beside(source) if isinstance(source, Path) else None


def is_there(file: Path) -> bool:
    """Beside a workbook with the longest name, its own is too long even to look for."""
    return os.path.isfile(file)  # noqa: PTH113


def lasting(options: ReadOptions) -> tuple[Answer, ...]:
    return tuple(answer for answer in options.answers() if answer[0] not in ONE_TIME)


def not_overruled(earlier: Sequence[Answer], options: ReadOptions) -> list[Answer]:
    """An option that is given now takes the place of an earlier one for the same column, table or header."""
    given = set(map(_subject, options.answers()))
    # `--column cost=` speaks of `lanes.cost` too.
    left = [a for a in earlier if not given & {_subject(a), _subject(a, in_any_table=True)}]
    return [answer for answer in still_standing(earlier, [*left, *options.answers()]) if answer in left]


def still_standing(before: Sequence[Answer], now: Sequence[Answer]) -> list[Answer]:
    """The answers of `now`, but for those from `before` that rested on one that has changed since."""
    changed = {_subject(answer, in_any_table=True) for answer in set(before) ^ set(now)}
    return [answer for answer in now if answer not in before or _basis(answer) not in changed]


def _basis(answer: Answer) -> Answer | None:
    name, text = answer
    if name == "scale" and said_in(text.rpartition("=")[0]).period:
        return "period", ""
    return {"date-order": ("column", "date"), "negative": ("column", "demand")}.get(name)


def as_typed(answers: Sequence[Answer]) -> str:
    given = [Choice("", *answer) for answer in answers if answer[0] != "accepted"]
    typed = command_line(*(word for choice in given for word in choice.arguments))
    return Message("answers", typed=typed, spelt="; ".join(f"{choice.option}: {choice.value}" for choice in given))


def saved_answers(file: File) -> tuple[Answer, ...] | None:
    """None if there is no such file."""
    if not is_there(path_of(file)):
        return None
    try:
        entries = tomllib.loads(path_of(file).read_text("utf-8-sig"))
        values = (
            (name, value)
            for name, given in entries.items()
            for value in (given if isinstance(given, list) else [given])
        )
        answers = [(name.replace("_", "-"), ("no", "yes")[v] if isinstance(v, bool) else str(v)) for name, v in values]
        return lasting(ReadOptions().answered(answers))
    except (OSError, ValueError, UsageError) as error:
        refuse(str(file), f"its options cannot be read ({str(error).rstrip('.')})", "Correct the file, or delete it")


def saved_text(answers: Sequence[Answer]) -> str:
    values = defaultdict(list)
    for name, text in answers:
        values[name].append(
            "true" if text == "yes" else json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")
        )
    lines = (
        f"{name} = [{', '.join(texts)}]" if name in _BY_SUBJECT + _LISTS else f"{name} = {texts[0]}"
        for name, texts in values.items()
    )
    return "\n".join(
        ["# How planner reads these files. Each line is the command-line option of that name.", *lines, ""]
    )


def _subject(answer: Answer, in_any_table: bool = False) -> Answer:
    name, text = answer
    about = text.partition("=")[0].removesuffix("!") if name in _BY_SUBJECT else text if name in _LISTS else ""
    about = about.rpartition(".")[2] if in_any_table and name == "column" else about
    # Rows that were left out stay out when another value is.
    about = text if name == "where" and "!=" in text else about
    return name, about if name == "rename" else about.strip().casefold()
