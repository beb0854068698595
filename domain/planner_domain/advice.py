"""What comes with a plan: its reasons and its warnings. As JSON for outside programs, they only ever grow."""

from decimal import Decimal
from typing import Literal

import msgspec

from planner_domain.options import Aim

ENOUGH_TESTED = 12
"""With fewer unseen periods than this, a backtest cannot tell luck from merit."""


class UnseenPeriod(msgspec.Struct, frozen=True):
    """Its cost under the latest trial plan that was made before it, and with no new contracts."""

    scenario: str
    cost: Decimal | None
    no_contracts: Decimal | None


class Candidate(msgspec.Struct, frozen=True, kw_only=True):
    """A way to plan, and how it fared on periods that it had not seen.

    `flags` are the options of `solve` that plan this way. The costs of all candidates cover the same periods.
    An `efficient` one serves as reliably as the chosen one, and no other such is cheaper in both mean and dearest.
    """

    name: str
    flags: str
    objective: Aim
    tail: float | None
    margin: float
    headroom: float
    recent: int | None
    no_contracts: bool
    periods: int
    unserved: int
    mean: Decimal | None
    dearest: Decimal | None
    efficient: bool
    chosen: bool
    site_buffer: float = 0


class ForecastChange(msgspec.Struct, frozen=True):
    """By how much one `cause` moves the forecast away from last year's total."""

    cause: Literal["rates", "growth", "trend"]
    amount: Decimal


class Advice(msgspec.Struct, frozen=True, kw_only=True):
    """Why `recommend` chose this plan, and what to expect of it.

    Attributes
    ----------
    budget
        A cost that nine in ten coming periods should stay under.
    expected_total
        Over the `horizon`.
    tested, folds
        The different periods that candidates were priced on without having seen them, and in how many rounds.
    shortfall_worth
        What take-or-pay terms on the loads that must move would have saved in a period, if they were tried.
    seasons_worth
        The same for loads by quarter.
    total_range
        Two totals over the `horizon`, between which eight in ten outcomes should fall. None in older plans.
    cut_short
        A stop or the time limit ended the trials, so the choice is the best so far.
    last_total, changes
        The same loads on the latest periods as they were, and what leads from that to `expected_total`.
    """

    reason: str
    candidates: tuple[Candidate, ...]
    budget: Decimal
    horizon: int
    expected_total: Decimal
    ordered: bool
    tested: int
    folds: int
    shortfall_worth: Decimal | None = None
    trail: tuple[UnseenPeriod, ...] = ()
    seasons_worth: Decimal | None = None
    total_range: tuple[Decimal, Decimal] | None = None
    last_total: Decimal | None = None
    changes: tuple[ForecastChange, ...] = ()
    cut_short: bool = False


class OddPeriod(msgspec.Struct, frozen=True, kw_only=True):
    """A scenario whose demand stands far from the rest: as a whole, or with `site` in one cell."""

    scenario: str
    site: str | None
    demand: int
    usual: int
    misplaced: int
    """The units by which its cells differ from the usual ones, in all."""


class Review(msgspec.Struct, frozen=True, kw_only=True):
    """What a planner should hear before signing, in `notes`, and the figures behind it.

    Attributes
    ----------
    exclude
        The globs that leave out the odd periods.
    mean_with, mean_without
        On the other periods: the mean cost of this plan, and of one made without the odd ones.
    units_moved
        By how much those two plans' loads differ.
    """

    notes: tuple[str, ...] = ()
    no_contracts_mean: Decimal | None = None
    odd_periods: tuple[OddPeriod, ...] = ()
    exclude: tuple[str, ...] = ()
    mean_with: Decimal | None = None
    mean_without: Decimal | None = None
    units_moved: int | None = None
