"""What differs between Windows and the other systems."""

import re
import shlex
import sys

import pytest

WINDOWS = sys.platform == "win32"
KILLED = 1 if WINDOWS else -9
"""The exit code after `Popen.kill`."""


def words_of(line):
    """As a shell splits a printed command. On Windows, those have no escapes within their quotes."""
    return [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)] if WINDOWS else shlex.split(line)


def not_on_windows(reason):
    return pytest.mark.skipif(WINDOWS, reason=reason)


def only_on_windows(reason):
    return pytest.mark.skipif(not WINDOWS, reason=reason)
