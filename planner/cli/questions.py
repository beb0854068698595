"""What to tell someone whose files could not be read."""

from planner.formats import counted
from planner.shell import command_line
from planner_domain.errors import InputError


def refusal(error: InputError, arguments: list[str]) -> str:
    """All faults, and for those that are questions the same command again, with an answer to each."""
    lines = [
        *getattr(error, "__notes__", ()),
        str(error),
        f"{counted(len(error.faults), 'fault')} found. Nothing was changed.",
    ]
    questions = [fault for fault in error.faults if fault.pattern or fault.choices]
    if questions:
        answers = dict.fromkeys((fault.pattern or fault.choices[0]).arguments for fault in questions)
        lines += [
            "Run this next. Check its answers"
            + (
                ", and fill in the words in capitals, or put another of the answers above in place of that option:"
                if any(fault.pattern for fault in questions)
                else ", and change those that do not fit:"
            ),
            "  " + command_line("planner", *arguments, *(word for answer in answers for word in answer)),
        ]
    return "\n".join(lines)
