"""A look at a zipped workbook's XML for what the cell reader hides.

That reader gives a blank for an error or an uncalculated formula, and a blank capacity means
unlimited. It also allocates the whole rectangle up to the farthest cell.
"""

import posixpath
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from planner.files.context import refuse
from planner.files.formats.sheet import Broken, require_size

MOST_UNPACKED_BYTES = 512 << 20
MOST_WORKBOOK_CELLS = 30_000_000
ERROR = Broken("the cell shows an error")
UNCALCULATED = Broken("the cell's formula has never been calculated")

Span = tuple[tuple[int, int], tuple[int, int]]


@dataclass
class Scan:
    broken: dict[tuple[int, int], Broken] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)


def require_modest(label: str, archive: ZipFile) -> None:
    size, packed = (sum(getattr(i, name) for i in archive.infolist()) for name in ("file_size", "compress_size"))
    if size > MOST_UNPACKED_BYTES or size > max(32 << 20, 100 * packed):
        problem = f"it unpacks from {packed >> 10:,} KiB to {size >> 20:,} MiB, past the limit for a workbook"
        refuse(label, problem, "Save its tables as CSV files")
    if archive.testzip() is not None:  # also shows a size that was declared too small
        refuse(label, "the workbook is damaged", "Open it and save it again")


def scan_xlsx(label: str, archive: ZipFile, sheet: str) -> Scan:
    book = archive.read("xl/workbook.xml")
    entry = next(e for e in ElementTree.fromstring(book).iterfind(".//{*}sheet") if e.get("name") == sheet)
    relation = next(value for key, value in entry.items() if key.endswith("}id"))
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(r.get("Target", "") for r in relations if r.get("Id") == relation)
    xml = archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))

    filled = rb'<(?:\w+:)?c\b[^>]*?\sr="%s"[^>]*(?<!/)>'
    columns = max(map(_column, set(re.findall(filled % rb"([A-Za-z]+)\d+", xml))), default=0) + 1
    rows = max(map(int, set(re.findall(filled % rb"[A-Za-z]+(\d{1,15})", xml))), default=0)
    require_size(label, rows, columns, MOST_WORKBOOK_CELLS)

    scan = Scan()
    if not re.search(rb't="e"|<(?:\w+:)?f[\s>/]', xml):
        return scan
    # Libraries that cannot calculate write a zero, and ask the next program to do it.
    zeros_are_stand_ins = re.search(rb'fullCalcOnLoad="(?:1|true)"', book) is not None
    for cell in re.finditer(rb"<(?:\w+:)?c(\s[^>]*)?(?<!/)>(.*?)</(?:\w+:)?c>", xml, re.DOTALL):
        attributes, content = cell[1] or b"", cell[2]
        fault = ERROR if b't="e"' in attributes else None
        if fault is None and re.search(rb"<(?:\w+:)?f[\s>/]", content):
            value = re.search(rb"<(?:\w+:)?v>([^<]+)<", content)
            if (b't="str"' not in attributes) if value is None else (zeros_are_stand_ins and value[1] == b"0"):
                fault = UNCALCULATED
        if fault is not None:
            if (at := re.search(rb'\sr="([A-Za-z]+)(\d+)"', attributes)) is None:
                refuse(label, fault, "Open the workbook, mend the cell and save it")
            scan.broken[int(at[2]) - 1, _column(at[1])] = fault
    return scan


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters.upper()[-6:]))) - 1


def scan_ods(label: str, archive: ZipFile) -> dict[str, Scan]:
    """All sheets at once, because the reader unpacks all of them on opening."""
    scans: dict[str, Scan] = {}
    scan, row, next_row, column, width = Scan(), 0, 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal scan, row, next_row, column, width
        if tag == "table:table":
            scan, next_row, width = scans.setdefault(attributes.get("table:name", ""), Scan()), 0, 0
        elif tag == "table:table-row":
            row, next_row, column = (
                next_row,
                next_row + int(attributes.get("table:number-rows-repeated", 1)),
                0,
            )
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            first, column = column, column + int(attributes.get("table:number-columns-repeated", 1))
            kind = attributes.get("calcext:value-type") or attributes.get("office:value-type")
            if kind is not None or "table:formula" in attributes:
                width = max(width, column)
                require_size(label, next_row, width, MOST_WORKBOOK_CELLS)
                if kind in ("error", None):
                    scan.broken[row, first] = UNCALCULATED if kind is None else ERROR
                down, across = (int(attributes.get(f"table:number-{s}-spanned", 1)) for s in ("rows", "columns"))
                if down * across > 1:
                    scan.merged.append(((row, first), (row + down - 1, first + across - 1)))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    return scans
