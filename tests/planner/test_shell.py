"""Printed commands, given to the shells that they are written for."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from planner import UsageError, shell
from tests.support.networks import write_folder
from tests.support.systems import not_on_windows, only_on_windows

WORDS = [
    *("--column", "-o", "-0.2", "1.10", "007", "1kb", "lanes.cost=Rate", "C:\\bids\\", "C:\\my bids\\", "", "*", "~"),
    *("Rate ($)", "$/t", "US$", "$HOME", "$(exit 3)", "${a}", "$$", "40%", "%PATH%", "%PATH:a=b%", "!PATH!", "--%"),
    *("a^b", "R&D", "a & b", "a|b", "<a>", "(a)", "a;b", "a,b", "@a", "#a", "-a.b", "--", "{a}", "{percent sign}%"),
    *("it's", '40" box', '" & exit 3 & "', '\\"', "`n", "\u201cq\u201d", "\u2018q\u2019", "two\nlines", "a\tb"),
    *("a\xa0b", "Łódź", "ขนส่ง", "spelt:a", "spelt:{a}", "\u2013a"),
]
ECHO = "import json, sys; print(json.dumps(sys.argv[1:]))"


@pytest.fixture
def as_on_windows(monkeypatch):
    monkeypatch.setattr(shell, "ON_WINDOWS", True)


def heard(command, **settings):
    return [shell.as_meant(word) for word in json.loads(subprocess.check_output(command, **settings))]


@not_on_windows("Windows has no sh")
def test_sh_hands_every_word_on():
    assert heard(["sh", "-c", shell.command_line(sys.executable, "-c", ECHO, *WORDS)]) == WORDS


@only_on_windows("cmd.exe is part of Windows")
@pytest.mark.parametrize("expansion", ["on", "off"])
def test_cmd_hands_every_word_on(expansion):
    line = shell.command_line(sys.executable, "-c", ECHO, *WORDS)
    if subprocess.call("cmd /c exit 0"):
        pytest.skip("cmd.exe does not start: under Wine it needs ucrtbase=n,b in WINEDLLOVERRIDES")
    assert heard(f'cmd /d /v:{expansion} /s /c "{line}"') == WORDS


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pwsh"), reason="No PowerShell 7 on PATH")
@pytest.mark.parametrize("passing", ["Standard", "Legacy"])  # the second is that of Windows PowerShell 5
def test_powershell_hands_every_word_on(as_on_windows, tmp_path, passing):
    line = shell.command_line(sys.executable, "-c", ECHO, *WORDS)
    script = tmp_path / "line.ps1"
    script.write_text(f"$PSNativeCommandArgumentPassing = '{passing}'\n& {line}\n", "utf-8-sig")
    quiet = {"POWERSHELL_TELEMETRY_OPTOUT": "1", "POWERSHELL_UPDATECHECK": "Off"}
    assert heard(["pwsh", "-NoProfile", "-File", script], env=os.environ | quiet) == WORDS


def test_only_what_a_windows_shell_would_change_is_spelt_out(as_on_windows):
    line = shell.command_line("planner", "C:\\bids", "--column", "lanes.cost=Rate ($)", "*", "max=40%")
    assert line == 'planner C:\\bids --column "lanes.cost=Rate ($)" "*" "spelt:max=40{percent sign}"'
    assert [shell.as_meant(shell.command_line(word).strip('"')) for word in WORDS] == WORDS


@pytest.mark.parametrize("word", ["spelt:{per cent}", "spelt:{}", "spelt:{u+zz}", "spelt:{u+ffffffffff}"])
def test_a_misspelt_character_is_refused(as_on_windows, word):
    with pytest.raises(UsageError, match="Copy it as it was printed"):
        shell.as_meant(word)


def test_a_question_is_settled_by_its_command_as_windows_gets_it(as_on_windows, embedded, tmp_path):
    folder = write_folder(tmp_path / "R&D 100% $x", lanes="from,to,Tariff %OS%\na,b,10\n")
    line = embedded.run("solve", folder).err.splitlines()[-1]
    assert ("{percent sign}" in line, "%" in line, "$x" in line) == (True, False, False)
    line = line.replace("lanes.cost=WHICH", shell.command_line("lanes.cost=Tariff %OS%"))
    words = [part for i, text in enumerate(line.split('"')) for part in ([text] if i % 2 else text.split())]
    assert embedded.run(*words[1:], "--json").json["cost"] == 90
