"""The options of a solve: their defaults, their ranges, and the part of the input that they leave to plan on."""

from collections.abc import Mapping
from typing import Any

import msgspec

from planner.model.awards import has_awards
from planner.periods.timeline import timeline
from planner.planning.outlook import as_expected
from planner.planning.what_if import changed_tender, rule_texts
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.options import FOLD_SIZES, option_specs
from planner_domain.plans import Options, as_tuple

FINE_GAP, USUAL_GAP = 1e-4, 1e-3
USUAL_TAIL = 0.2
USUAL_STEP = 0.1
BY_VOLUME_ONLY = "margin", "site_buffer", "headroom", "seasons", "method"


def asked(given: Mapping[str, Any]) -> Options:
    """The options among `given`, such as a function's `locals()`, in one spelling. None stands for the default."""
    values = {name: given[name] for name in option_specs() if given.get(name) is not None}
    require_valid(values)
    for name, value in values.items():
        spec = option_specs()[name]
        if spec.kind == "texts":
            values[name] = tuple(sorted(set(as_tuple(value)))) if spec.role == "what-if" else as_tuple(value)
        elif spec.kind == "rules":
            values[name] = rule_texts(value)
        elif spec.kind == "share":
            values[name] = float(value)
    objective = values.setdefault("objective", "tail" if "tail" in values else "worst")
    if objective == "tail":
        values.setdefault("tail", USUAL_TAIL)
    elif "tail" in values:
        raise UsageError(Message("tail_without_objective", "ask_for_tail", objective=objective))
    if values.get("award") == "share":
        values.setdefault("step", USUAL_STEP)
    options = Options(**values)
    unfit = BY_VOLUME_ONLY if options.is_by_share else ("step", "acceptance")
    for name in options.given({name: option_specs()[name] for name in unfit}):
        raise UsageError(Message("not_for_shares" if options.is_by_share else "only_for_shares", option=name))
    return options


def require_valid(given: Mapping[str, Any]) -> None:
    """Refuses a value that its option's declaration does not allow. Other names, and None, pass."""
    for name, spec in (option_specs() | FOLD_SIZES).items():
        if (value := given.get(name)) is None:
            continue
        if spec.choices and value not in spec.choices:
            raise UsageError(Message("unknown_choice", what=name, value=value, choices=", ".join(spec.choices)))
        if not spec.allows(value):
            raise UsageError(Message("out_of_range", option=name, expects=spec.expects))


def with_gap(options: Options, gap: float | None, network: Network) -> Options:
    """`gap`, or if that is None the default for this objective and network."""
    if gap is None:
        is_tender = options.is_by_share or has_awards(changed_tender(network, options))
        gap = USUAL_GAP if options.objective != "worst" or options.is_recommended or is_tender else FINE_GAP
    return msgspec.structs.replace(options, gap=gap)


def as_planned(network: Network, options: Options) -> Network:
    """The selected `network`, as a plan with these options sees it."""
    if network.is_planned:
        return changed_tender(network, options)
    network = as_expected(changed_tender(network, options), options)
    if options.recent is not None and options.recent < len(network.scenarios):
        if not (time := timeline(network.scenarios)).is_known:
            raise UsageError(Message("recent_without_order"))
        network = network.keeping(sorted(time.order[-options.recent :]))
    return network
