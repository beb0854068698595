"""Files that were handed over, as in an upload. Their names are only labels, and nothing beside them can be read."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class HandedFile:
    """`content` is where its bytes are kept, which no message names."""

    name: str
    content: Path

    def __str__(self) -> str:
        return self.name

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix


@dataclass(frozen=True)
class Handed:
    """They are read like the files of a folder."""

    files: tuple[HandedFile, ...]

    def __str__(self) -> str:
        return "the upload"


File = Path | HandedFile


def path_of(file: File) -> Path:
    return file.content if isinstance(file, HandedFile) else file
