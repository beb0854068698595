"""Moving averages and medians."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def rolling(values: Floats, width: int, centre: Callable[..., Floats]) -> Floats:
    """For series in columns. The window is centred, but stops at either end."""
    centres = np.array([centre(window, axis=1) for window in sliding_window_view(values, width, axis=0)])
    return np.asarray(centres[(np.arange(len(values)) - width // 2).clip(0, len(centres) - 1)])
