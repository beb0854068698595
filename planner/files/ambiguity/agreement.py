"""Whether all columns are in one currency, one unit and one period, and what those are."""

from collections.abc import Sequence
from fractions import Fraction

from planner.files.context import Context, Mention, blank
from planner.files.layouts.matching import same_header
from planner.files.options import WHICH
from planner.files.units import IN_A_YEAR, UNITS, Unit, currency_of, said_in, same_currency, words_of
from planner.formats import some
from planner.periods.labels import common_length
from planner_domain.errors import Choice
from planner_domain.messages import Message
from planner_domain.provenance import Labels

_OF_MONEY = ("cost", "fee", "paid")


def period_of(scenarios: Sequence[str], by_header: str | None, context: Context) -> str | None:
    """What one scenario spans. Dates that lie a week apart say more than the header `Day`."""
    by_names = common_length(scenarios) if by_header in (None, "day") else None
    return context.options.period or by_names or by_header or context.said_of("demand").period


def agreed_labels(context: Context) -> Labels:
    """Asks where they disagree."""
    options, period = context.options, context.period
    mentions = sorted(context.mentions, key=lambda mention: (mention.column != "", mention.column != "demand"))
    # Each answer about a period rests on the scenarios' own length, so that comes first.
    is_settled = not context.is_open("period", "column demand.scenario", "column demand.date")
    for mention in mentions:
        _ask_about_dropped_words(mention, mentions, context)
        is_summed = options.period and mention.column == "demand"
        if period and mention.said.period and is_settled and not is_summed:
            _ask_about_its_period(mention, mention.said.period, period, context)
    currency, unit = _currency(mentions, context), _unit(mentions, context)
    if options.currency and currency and not same_currency(currency_of(options.currency) or options.currency, currency):
        context.notices.append(Message("only_a_label", found=currency, given=options.currency))
    earlier = context.exported.labels if context.exported else Labels()
    return Labels(
        currency=options.currency or currency or earlier.currency,
        quantity_unit=options.quantity_unit or unit or earlier.quantity_unit,
        period=period or earlier.period,
    )


def _scaled(mention: Mention, label: str, factor: object) -> Choice:
    name = f"demand.{mention.column}" if mention.title == "demand" else mention.title
    return Choice(label, "scale", f"{name}={factor}")


def _ask_about_dropped_words(mention: Mention, mentions: list[Mention], context: Context) -> None:
    said, as_it_is = mention.said, _scaled(mention, "to take the figures as they are", 1)
    # A word that the rate and the demand both have is their unit.
    others = [other for other in mentions if other.column != mention.column and mention.unknown]
    texts = (text for other in others for text in (other.title, *other.unknown, *(other.said.unit or ())[:1]))
    shared = {word.removesuffix("s") for text in texts for word in words_of(text)}
    unknown = [word for word in mention.unknown if word.casefold().removesuffix("s") not in shared]
    if said.scale != 1:
        choices = _scaled(mention, "to multiply them by that", said.scale), as_it_is
        # A title above rates may as well speak of their volumes.
        is_sure = mention.column != "cost" or said_in(mention.title).scale != 1
        lacks = None if is_sure else blank("scale", f"{mention.title}={WHICH}")
        context.ask(mention.place, f"it says that each figure counts {said.scale} times", choices, lacks)
    elif said.currency and not mention.column.endswith(_OF_MONEY) and mention.factor is None:
        ignore = [Choice("if it is money, which a plan does not count", "ignore", mention.title)]
        problem = f"it shows money ({said.currency}), but would be read as a number of units"
        context.ask(mention.place, problem, [*ignore * (mention.column != "demand"), as_it_is], blank("ignore", WHICH))
    elif unknown:
        problem = f"it says {some(unknown)}, which may be a unit, a scale or a surcharge"
        subject = next((s for s in context.options.accepted if s.endswith(f".{mention.title}")), "")
        if not context.was_accepted(subject, mention.place, problem):
            factor = _scaled(mention, "with what each figure is to be multiplied by", "FACTOR")
            context.ask(mention.place, problem, [*mention.choices[-1:], as_it_is], factor)


def _currency(mentions: list[Mention], context: Context) -> str | None:
    stated = [(m.said.currency, m) for m in mentions if m.said.currency and m.column.endswith(_OF_MONEY)]
    if not stated:
        return None
    ours = max((currency for currency, _ in stated if same_currency(stated[0][0], currency)), key=len)
    for theirs, mention in dict(reversed(stated)).items():
        if not same_currency(ours, theirs):
            problem = f"its currency is {theirs}{_but(mention, stated[0][1], ours)}"
            _ask_for_a_factor(mention, problem, theirs, ours, "RATE", context)
    return ours


def _unit(mentions: list[Mention], context: Context) -> str | None:
    stated = [(mention.said.unit, mention) for mention in mentions if mention.said.unit]
    for unit, mention in stated:
        if unit.dimension == "distance" and all(own == unit for own, other in stated if other.column == mention.column):
            _ask_for_the_distance(mention, unit, context)
            return None
    if not stated or context.is_open("column demand.demand"):
        return None
    ours, first = stated[0]
    if ours == UNITS["100kg"] and first.column == "cost" and not any(a[0] == "convert" for a in context.used):
        in_kg = Choice("if the demand is in kg", "convert", "100 kg=100 kg")
        choices = in_kg, _scaled(first, "if it is in hundreds of kg", 1)
        context.ask(first.place, "it goes by 100 kg, and the demand names no unit", choices, blank("convert", WHICH))
    for theirs, mention in dict(reversed(stated)).items():
        problem = f"it goes by {theirs.plural}{_but(mention, first, ours.plural)}"
        if theirs != ours and theirs.dimension and theirs.dimension == ours.dimension:
            back = [_exactly(ours, theirs)] * bool(first.column)  # a stored network's unit cannot change
            context.ask(mention.place, problem, [_exactly(theirs, ours), *back, *mention.choices])
        elif theirs != ours:
            _ask_for_a_factor(mention, problem, theirs.plural, ours.plural, "FACTOR", context)
    return ours.plural


def _but(mention: Mention, first: Mention, ours: str) -> str:
    return f"{mention.row}, but {'it' if first.place == mention.place else first.place} has {ours}{first.row}"


def _exactly(unit: Unit, into: Unit) -> Choice:
    return Choice(f"to plan in {into.plural}", "convert", f"{unit.plural}={unit.size / into.size} {into.plural}")


def _ask_for_a_factor(mention: Mention, problem: str, theirs: str, ours: str, word: str, context: Context) -> None:
    same = Choice("if they are the same", "convert", f"{theirs}=1 {ours}")
    factor = Choice(f"with what one in {theirs} is in {ours}", "convert", f"{theirs}={word} {ours}")
    context.ask(mention.place, problem, [*mention.choices, same], factor)


def _ask_for_the_distance(mention: Mention, unit: Unit, context: Context) -> None:
    product = f"{mention.column}={mention.title}*"
    titles = [title for title in context.distances if said_in(title).unit in (None, unit)]
    choices = [Choice("if that is the distance", "column", product + title) for title in titles]
    choices.append(_scaled(mention, "if it is the cost of one unit for the whole way", 1))
    lacks = None if len(titles) == 1 else Choice("with the header of the distances", "column", f"{product}DISTANCE")
    context.ask(mention.place, f"it is a rate by distance, in {unit.plural}", choices, lacks)


def _ask_about_its_period(mention: Mention, own: str, period: str, context: Context) -> None:
    """A factor that would turn it into a figure for some other period was given for that one."""
    factors = {length: Fraction(IN_A_YEAR[own], count) for length, count in IN_A_YEAR.items()}
    factors |= {"day": {"week": Fraction(7)}, "week": {"day": Fraction(1, 7)}}.get(own, {})
    if mention.factor not in (None, 1, factors[period]) and mention.factor in factors.values():
        scales = (answer for answer in context.used if answer[0] == "scale")
        context.stale |= {answer for answer in scales if same_header(answer[1].rpartition("=")[0], mention.title)}
    elif mention.factor is None and own != period:
        turned = _scaled(mention, f"to turn it into a figure for a {period}", factors[period])
        problem = f"it is for a {own}, but each scenario of the demand is a {period}"
        context.ask(mention.place, problem, [turned, _scaled(mention, "to take it as it is", 1)])
