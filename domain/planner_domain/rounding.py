"""Exact arithmetic on arrays of whole units."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
_BEYOND_ANY_MODEL = 2**52


def whole_weights(weights: Sequence[Decimal]) -> list[int]:
    """The smallest whole numbers in the same proportions."""
    fractions = [Fraction(weight) for weight in weights]
    scale = Fraction(math.lcm(*(f.denominator for f in fractions)), math.gcd(*(f.numerator for f in fractions)))
    return [int(fraction * scale) for fraction in fractions]


def scaled(amounts: Ints, factor: Fraction, *, up: bool) -> Ints:
    products = _wide(amounts, max(factor.numerator, factor.denominator)) * factor.numerator
    whole = -(-products // factor.denominator) if up else products // factor.denominator
    return np.asarray(np.minimum(whole, _BEYOND_ANY_MODEL), dtype=np.int64)


def nearest(amounts: Ints, factor: Fraction) -> Ints:
    """Times `factor`. A half goes up."""
    products = _wide(np.abs(amounts), 4 * max(factor.numerator, factor.denominator)) * np.sign(amounts)
    whole = (2 * products * factor.numerator + factor.denominator) // (2 * factor.denominator)
    return np.asarray(np.minimum(whole, _BEYOND_ANY_MODEL), dtype=np.int64)


def keeping_totals(amounts: Ints, factor: Fraction) -> Ints:
    """Scenarios by columns, times `factor`. Each cell is rounded down or up so that the totals keep to the factor.

    A scenario's units to round up go to the columns that rounding down has cost most so far.
    """
    whole, owed, due, given = scaled(amounts, factor, up=False), np.zeros(amounts.shape[1]), 0, 0
    for row, own in zip(whole, amounts, strict=True):
        used = np.flatnonzero(own)
        rests = _wide(own[used], max(factor.numerator, factor.denominator)) * factor.numerator % factor.denominator
        owed[used] += np.asarray(rests / factor.denominator, dtype=float)
        due, inexact = due + sum(rests.tolist()), used[rests > 0]
        extra = (2 * due + factor.denominator) // (2 * factor.denominator) - given
        raised = inexact[np.argsort(-owed[inexact].round(9), kind="stable")[:extra]]
        row[raised], owed[raised], given = row[raised] + 1, owed[raised] - 1, given + len(raised)
    return whole


def rounded_mean(amounts: Ints, weights: Sequence[Decimal]) -> Ints:
    """Of the rows, as one row. By largest remainder, so that supply and demand that balance still do."""
    shares = whole_weights(weights)
    total = sum(shares)
    wide = _wide(amounts, total * max(amounts.shape[1], 1))
    sums = np.array(shares, dtype=wide.dtype) @ wide
    whole, remainder = sums // total, sums % total
    extra = (2 * int(remainder.sum()) + total) // (2 * total)
    whole[np.argsort(-remainder, kind="stable")[:extra]] += 1
    return np.asarray(whole, dtype=np.int64)[None]


def _wide(amounts: Ints, factor: int) -> NDArray[Any]:
    """As Python's integers, if 64 bits might not hold them times `factor`."""
    return amounts if int(amounts.max(initial=1)) * factor < 2**62 else amounts.astype(object)
