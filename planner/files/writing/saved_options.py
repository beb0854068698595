"""`--save-options`: writes the reading options beside the data."""

from collections.abc import Sequence
from pathlib import Path

from planner.files.options import Answer
from planner.files.remembering import file_beside, saved_text
from planner.files.writing.output import replacing


def save_options(source: Path, answers: Sequence[Answer]) -> Path:
    with replacing(file := file_beside(source)) as scratch:
        scratch.write_text(saved_text(answers), "utf-8", "backslashreplace")
    return file
