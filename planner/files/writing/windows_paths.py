"""What Windows holds against a path, in words that say what to do."""

import errno
import re
from pathlib import Path, PureWindowsPath

LONGEST_PATH, LONGEST_FOLDER = 259, 247
DEVICE = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?")
_FORBIDDEN = re.compile(r'[<>:"|?*\x01-\x1f]')
_DENIED, _IN_USE, _TOO_LONG = 5, (32, 33), 206
"""Windows' own error codes."""


def bad_name(path: PureWindowsPath) -> str | None:
    """To be asked first, since Windows may take such a name for a device or a hidden stream, or shorten it."""
    for name in path.parts[bool(path.anchor) :]:
        if device := DEVICE.fullmatch(name):
            return f"Windows keeps the name {device[1]} for a device. Choose another name."
        if forbidden := _FORBIDDEN.search(name):
            return f"Windows allows no {forbidden[0]!r} in a name. Choose another name."
        if name != ".." and name.endswith((".", " ")):
            return f"Windows allows no dot or space at the end of {name!r}. Choose another name."
    return None


def may_be_in_use(error: OSError) -> bool:
    """Windows answers "access denied" to replacing a file that is open, as it does for one that is read-only."""
    code = getattr(error, "winerror", None)
    return code in _IN_USE or (code == _DENIED and Path(error.filename2 or "").is_file())


def explained(error: OSError) -> str | None:
    code = getattr(error, "winerror", None)
    paths = [Path(name).absolute() for name in (error.filename, error.filename2) if isinstance(name, str)]
    if paths and may_be_in_use(error):
        return (
            f"{paths[-1 if code == _DENIED else 0].name} is open in another program, such as Excel, or is read-only. "
            "Close it and try again, or choose another name."
        )
    is_long = any(len(str(path)) > LONGEST_FOLDER for path in paths)
    if code == _TOO_LONG or (is_long and error.errno in (errno.ENOENT, errno.EINVAL)):
        return (
            f"the path is too long. Unless long paths are switched on, Windows allows {LONGEST_PATH} characters with "
            "all the folders. Choose a shorter name, or a folder nearer the top of the drive."
        )
    return None
