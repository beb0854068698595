"""Finds the formulas of an .xls file that have no saved result. The cell reader gives a blank or 0 for them."""

import io
import struct
from collections.abc import Iterator
from itertools import islice

from planner.files.formats.sheet import Broken
from planner.files.formats.workbook_scan import UNCALCULATED

_FORMULA, _END, _SHEET, _RECALCULATED = 0x0006, 0x000A, 0x0085, 0x01C1
_EMPTY_TEXT = b"\x17\x00"
"""The token for `""` in a formula."""


def uncalculated_in_xls(data: bytes, sheet: int) -> dict[tuple[int, int], Broken]:
    """By row and column.

    Libraries that cannot calculate save an empty text or a zero. Either can be a true result too, so they count as
    missing only on a sheet where no formula has any other.
    """
    from xlrd.compdoc import CompDoc

    stream = CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook")
    if stream is None:  # from before 1997
        return {}
    general = list(_records(stream, 0))
    if any(kind == _RECALCULATED for kind, _ in general):
        return {}
    starts = (struct.unpack_from("<I", body)[0] for kind, body in general if kind == _SHEET and body[5] == 0)
    found = {}
    for kind, body in _records(stream, next(islice(starts, sheet, None))):
        if kind == _FORMULA:
            row, column, _, result, flags = struct.unpack_from("<3H8sH", body)
            is_empty = result[0] == 3 and result[6:] == b"\xff\xff"
            if not is_empty and any(result):
                return {}
            if _EMPTY_TEXT not in body[22:] if is_empty else flags & 2:  # the flag asks the next program to calculate
                found[row, column] = UNCALCULATED
    return found


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, start)
        if kind == _END:
            return
        yield kind, stream[start + 4 : start + 4 + size]
        start += 4 + size
