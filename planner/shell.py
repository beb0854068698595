"""Words for a command line, written so that the user's shell hands them on unchanged.

On Windows one line must do for cmd.exe and for PowerShell. Both take double quotes, but each acts on some characters
even there, and they have no escape in common. So a word that holds one is spelt out, as in `spelt:40{percent sign}`,
and the command line reads that back.
"""

import re
import shlex
import sys
import unicodedata

from planner_domain.errors import UsageError

ON_WINDOWS = sys.platform == "win32"
SPELT = "spelt:"
_BARE = re.compile(r"--?\w[\w-]*|[\w.\\/][\w.\\/:=-]*")
# PowerShell takes curly quotes for straight ones, and leaves a dollar sign alone where no name can follow.
_ACTIVE = re.compile(r'[%!"`\u201c-\u201e]|\$(?![ )/]|\Z)|\\\Z')


def command_line(*words: str) -> str:
    return " ".join(map(_for_windows, words)) if ON_WINDOWS else shlex.join(words)


def as_meant(word: str) -> str:
    """The word that `command_line` was given, from the one that arrives."""
    if not (ON_WINDOWS and word.startswith(SPELT)):
        return word
    try:
        return re.sub(r"\{(.*?)\}", lambda found: _named(found[1]), word.removeprefix(SPELT))
    except (KeyError, ValueError, OverflowError):
        raise UsageError(
            f"In {word!r}, braces must hold the name of a character, as in {{percent sign}}. Copy it as it was printed."
        ) from None


def _for_windows(word: str) -> str:
    if _BARE.fullmatch(word) and not word.startswith(SPELT):
        return word
    # Windows PowerShell drops an empty argument.
    if word and word.isprintable() and not _ACTIVE.search(word) and not word.startswith(SPELT):
        return f'"{word}"'
    letters = (
        f"{{{_name_of(letter)}}}" if letter == "{" or not letter.isprintable() or _ACTIVE.match(word, i) else letter
        for i, letter in enumerate(word)
    )
    return f'"{SPELT}{"".join(letters)}"'


def _name_of(letter: str) -> str:
    """In small letters, since a word in capitals is a blank to fill in."""
    return unicodedata.name(letter, f"u+{ord(letter):04x}").lower()


def _named(name: str) -> str:
    return chr(int(name[2:], 16)) if name.startswith("u+") else unicodedata.lookup(name)
