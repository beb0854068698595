"""A pandas or Polars data frame as a `Sheet`, with its column names as the first row."""

import math
from collections import defaultdict
from collections.abc import Hashable
from decimal import Decimal
from itertools import count
from typing import Any

import narwhals as nw
import numpy as np

from planner.files.context import refuse
from planner.files.formats.sheet import Sheet, Typed, require_size
from planner.files.formats.workbook import cell_text


def frame_sheet(label: str, native: Any) -> Sheet:
    headers = None
    if nw.dependencies.is_pandas_like_dataframe(native):
        native, headers = _flattened(native)
    try:
        frame = nw.from_native(native)
        frame = frame.collect() if isinstance(frame, nw.LazyFrame) else frame
        columns = list(frame.iter_columns())
    except (TypeError, AttributeError):
        refuse(label, f"a {type(native).__name__} is not a data frame", "Pass a pandas or Polars DataFrame")
    headers = headers or [[*frame.columns]]
    require_size(label, len(frame), len(columns))
    codes = np.zeros((len(headers) + len(frame), len(columns)), dtype=np.int32)
    code_of: defaultdict[tuple[type, str], int] = defaultdict(count().__next__)

    def code(value: object) -> int:
        text = _text(value)
        return code_of[type(text), text]

    for i, column in enumerate(columns):
        if column.dtype == nw.Float32:  # as its few digits read, and not as the double that is nearest
            column = column.cast(nw.String).cast(nw.Float64)
        codes[: len(headers), i] = [code(row[i]) for row in headers]
        values = column.to_list()
        for row in np.flatnonzero(column.is_null().to_numpy()).tolist():
            values[row] = None
        if column.dtype == nw.Object or column.dtype.is_nested():
            values = [
                value if isinstance(value, Hashable) and type(value) is not bool else str(value) for value in values
            ]
        distinct = {value: code(value) for value in dict.fromkeys(values)}
        codes[len(headers) :, i] = np.fromiter(map(distinct.__getitem__, values), np.int32, len(values))
    return Sheet.of(label, codes, [text for _, text in code_of], None)


def _flattened(frame: Any) -> tuple[Any, list[list[object]]]:
    """With an index that holds labels as columns, and each level of the column names as a row."""
    index = frame.index
    labelled = any(name is not None for name in index.names) or getattr(index.dtype, "kind", "O") not in "iu"
    levels = [list(frame.columns.get_level_values(level)) for level in range(frame.columns.nlevels)]
    plain = frame.set_axis([f"column {i}" for i in range(frame.shape[1])], axis=1)
    if not labelled:
        return plain, levels
    headers = [[None] * index.nlevels + level for level in levels[:-1]] + [[*index.names, *levels[-1]]]
    return plain.rename_axis([f"index {i}" for i in range(index.nlevels)]).reset_index(), headers


def _text(value: object) -> str:
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool | tuple) or value in (math.inf, -math.inf):
        return str(value)
    return Typed(f"{Decimal(value):f}") if isinstance(value, int | Decimal) else cell_text(value)
