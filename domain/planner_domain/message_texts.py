"""The words of every message that names an option, a command or a button. `<gap>` is that option's name."""

from typing import NamedTuple


class Remedy(NamedTuple):
    """What to do, on each surface where it can be done. A statement that differs by surface has this form too."""

    terminal: str
    page: str = ""
    report: str = ""


def _everywhere(text: str) -> Remedy:
    return Remedy(text, text, text)


TITLES = {
    "unit": "Lot size",
    "period": "Sum dated rows by",
    "shortfall": "Unshipped units cost",
    "currency": "Currency",
    "quantity_unit": "Quantities count",
    "encoding": "The letters of CSV files",
}
"""What pages call the options that are not those of a plan."""

_UNSERVED = "since no lane serves {places}{hint}"
STATEMENTS: dict[str, str | Remedy] = {
    "option": "<option>",
    "option_with_value": "<option> {value}",
    # Options
    "out_of_range": "<option> {expects}.",
    "unknown_choice": "There is no {what} {value!r}. Choose from {choices}.",
    "tail_without_objective": "<tail> has no meaning for the objective {objective}.",
    "recent_without_order": "<recent> needs scenarios whose names give an order in time, such as 2024-01 or week7.",
    "no_dated_season": "<seasons> by quarter or month needs periods whose names give a date, such as 2025-01 or "
    "2025-W05, unlike {names}. Rename them, or give each a season in the table scenarios and choose named.",
    "no_named_season": "<seasons> named needs a season for each scenario, and there is none for {names}. "
    "Give it in the column season of the table scenarios.",
    "partial_left_out": "Left out, since the dates cover only a part of {them}: {names}.",
    "seasons_would_save": "Volumes by quarter would have saved {worth}.",
    "nothing_to_test_on": "<train> {train} leaves none of the {count:,} scenarios to test on. Train on fewer.",
    "chosen_by_recommend": "<recommend> chooses the method, the objective and the buffers itself. Leave those out.",
    "method_does_not_fit": "Method {method} does not fit {network!r}: {reason}. Leave out <method>.",
    "only_with": "<option> goes with <add_to>, and is one of {choices}.",
    "named_twice": "<add_to> names the network already. Leave out <name>.",
    "only_for_shares": "<option> is for awards by share. Choose <award> share, or leave it out.",
    "not_for_shares": "<option> has no meaning for an award by share, in which no volume is promised. Leave it out.",
    "by_volume_instead": Remedy("{text}, or leave out <award>", "{text}, or choose contracts by volume", "{text}"),
    "shares_would_suit": "Most routes with a bid have too few loads for a fixed volume, so little can be signed.",
    # Parts of a network
    "no_region": "No site is in region {region!r}. Check <regions> against the sites' regions; case matters.",
    "no_scenario": "No scenario{among} matches {glob!r}. In <option>, * stands for any text.",
    "all_excluded": "<exclude> leaves no scenario. Exclude fewer.",
    "select_a_part": "Select a part with <regions> or <scenarios>",
    "exclude_instead": "Raise it, or leave the scenario out with <exclude>",
    # Reading files
    "plain": "{text}",
    "answers": Remedy("{typed}", "“{spelt}”", "“{spelt}”"),
    "read_with": "Read with the options {whence}: {answers}.",
    "answer_idle": "{answers} had no effect, since {why}.",
    "answer_stale": "{answers} was for periods of another length, and was dropped.",
    "rows_filtered": Remedy("{place}: <where> left out {count}.", "{place}: your answers left out {count}."),
    "unserved_left_out": Remedy(
        *(f"{{place}}: {by} left out {{what}}, {_UNSERVED}." for by in ("<known_only>", "your answers"))
    ),
    "nothing_served": Remedy(f"<known_only> leaves nothing, {_UNSERVED}", f"nothing is left, {_UNSERVED}"),
    "or_rename": Remedy(
        *(f"{{before}}; if {{name!r}} is {{meant!r}}, {do}" for do in ("pass {typed}", "correct the file"))
    ),
    "only_a_label": "The files are in {found}. <currency> only calls that {given}, and converts nothing.",
    "shortfall_rounded": "{place}: <shortfall> was rounded to four decimals on {count}.",
    "shortfall_idle": "{place}: <shortfall> changed nothing, since no contract lacks a shortfall_cost.",
    "period_without_dates": "<period> needs dates, and there is no date column",
    "larger_lots": "Plan in larger lots with <unit>",
    "round_or_lots": Remedy("Round it, or plan in lots with <unit> (as in <unit> 0.5)", "Round it, or set <unit>"),
    "dividing_lot": "Choose a <unit> that divides it",
    "check_encoding": "Check <encoding>, or save the file as UTF-8",
    "name_encoding": Remedy(
        "Save it as UTF-8, or name its code page, as in <encoding> {guess}", "Save it as UTF-8, or choose <encoding>"
    ),
    "or_option": Remedy("{text}, or {how}", "{text}"),
    # Stores
    "no_network": "There is no stored network {name!r}.",
    "no_source": "{name!r} is {neither}.",
    "no_plan": "There is no plan {name!r}{hint}.",
    "label_of_several": "Plans for {networks} have the label {name!r}. Give an id.",
    "no_lost_bid": "No lost bid has a lane or carrier that matches {glob!r}{hint}.",
    "busy": "Another job holds {key} (process {pid} on {host}).",
    "bad_network_name": "{name!r} cannot name a network.",
    "other_origin": "Network {name!r} came from {origin}.",
    "edited_in_store": "Network {name!r} was edited in the store since its import ({edits}).",
    "periods_shared": "The history already has {count} of these files: {figures}. Nothing was changed.",
    "periods_dropped": "Network {name!r} lost {count} that these files do not have ({periods}).",
    "not_approved": "{objections}",
    "file_in_the_way": "{path} already exists, and is no report or has been edited.",
    "nothing_to_rebid": "No route of plan {plan} is worth a new bid. Track it on newer shipments, or plan it anew.",
    "no_later_shipments": "No stored shipment is later than the history of plan {plan}.",
    "nothing_worth_a_bid": "No route has enough shipments to be worth a bid.",
    # Plans
    "optimal": "{optimal}: no plan has a cheaper {aim}.",
    "within_gap": "Within {gap} of the best: no plan can {verb} less than {bound}.",
    "ended_early": "Caution: the search ended early, and a plan up to {gap} cheaper may exist.",
    "stopped_without_plan": "Stopped before any plan for {network} was found.",
    "none_found": "No plan was found for {network}, nor a proof that none exists.",
    "may_be_the_gap": "That is within their gaps, so it may come from the search alone.",
    "worst_case_plan": "On average this worst-case plan is {comparison} no contracts: {ours} against {theirs}.",
    "odd_periods_kept": "Nothing was left out.",
    "must_move_costs": "Volume that must move keeps the contracts small. Take-or-pay terms would "
    "have saved a further {worth}.",
    "estimated_rates": '"May win at" is an estimate from small changes to this award.',
    "rules_not_priced": "What each rule costs has not been worked out.",
    "not_backtested": "It has had no backtest: these figures come from the {periods} that it was planned on.",
    "fewer_lost_bids": "These are the lowest against spot. The workbook has {count:,} more.",
    "fewer_baselines": "Two more baselines take longer on a network of this size.",
}

_ENDED_SHORT = "The search ended short of the gap that was asked for."
REMEDIES = {
    "ask_for_tail": Remedy("Pass <objective> tail."),
    "list_networks": Remedy("`planner networks` lists them."),
    "list_plans": Remedy("`planner plans` lists them."),
    "list_lost_bids": Remedy("`planner explain {plan} --all` lists them."),
    "forget": Remedy("<forget_options> reads without them."),
    "ask_again": Remedy("<forget_options> would ask about it."),
    "name_the_log": Remedy("<table> shipments=NAME asks about them."),
    "as_contracts": Remedy(
        "If not, pass {typed}.", "If not, choose it under “Also read”, as bids that are all contracts."
    ),
    "all_contracts": Remedy('Pass <contracts> "*" if they are contracts.'),
    "ignore_header": Remedy("<ignore> HEADER leaves out a column that is none."),
    "leave_hidden": Remedy(
        "Pass {typed} to leave out what is hidden.", "To leave them out, choose the rows whose (appearance) is hidden."
    ),
    "rename": Remedy("<rename> makes one of two.", "Correct the file if they are one."),
    "valid_on": Remedy("<valid_on> DATE keeps only those of one day."),
    "other_encoding": Remedy("If that is wrong, pass <encoding>.", "If that is wrong, choose <encoding> below."),
    "wait": Remedy("Try again later, or pass <wait>.", "Try again later.", "Try again later."),
    "name_it": Remedy("Pass <name> with up to 200 printable characters.", "Give it up to 200 printable characters."),
    "replace_or_add": Remedy(
        "Pass <replace> to overwrite it, <name> to keep both, or import with <add_to> to add these periods to it."
    ),
    "discard_edits": Remedy(
        "Pass <replace> to discard the edits (`planner export` saves them first), or solve it as it is with "
        "`planner solve --stored`."
    ),
    "keep_rules": Remedy("To keep the rules, import with <keep_rules>."),
    "choose_overlap": Remedy(
        "Pass <overlap> sum if the files have the rest of such a period, <overlap> replace if they have it again "
        "whole, or <overlap> keep for the stored figures."
    ),
    "undo_or_add": Remedy("`planner undo` brings them back, and `planner import --add-to` adds periods to a history."),
    "accept": Remedy(
        "Plan again, or pass {waivers}; <force> accepts every check.", "Plan again, or tick that you accept it."
    ),
    "all_routes": Remedy("<all_routes> lists them all the same.", "The sheet with all routes lists them."),
    "try_seasons": Remedy("Try <seasons> quarter.", "If carriers agree, set <seasons> to quarter."),
    "try_shares": Remedy("If your contracts are shares of a route, pass <award> share.", "Try contracts by share."),
    "give_shipments": Remedy("Give a file with <shipments>, or add it to the network."),
    "overwrite": Remedy("Choose another path, or pass <replace>."),
    "search_longer": Remedy(
        f"{_ENDED_SHORT} To go on, solve with <warm_start> and a longer <time_limit>.",
        f"{_ENDED_SHORT} To go on, plan again with a longer search.",
        _ENDED_SHORT,
    ),
    "plan_longer": Remedy("Solve again with more time before you sign.", "Plan again with more time before you sign."),
    "allow_time": Remedy("Allow more time with <time_limit>.", "Give it more time.", "It needs more time."),
    "rescale": _everywhere(
        "More time would change nothing: the amounts are too large, or too far apart, for the search to tell finer "
        "differences. Give rates in a larger unit of money, or plan in larger lots."
    ),
    "uncertified": _everywhere("That rests on a solver's floating-point search, and has no exact certificate."),
    "lower_gap": Remedy("Solve with a lower <gap>.", "To be sure, make both plans with <gap> at 0."),
    "recommend": Remedy(
        "`planner recommend` weighs the usual periods too.", "“Recommend” weighs the usual periods too."
    ),
    "exclude_odd": Remedy(
        "If the data is wrong, drop {them} with {flags}",
        "If the data is wrong, leave {them} out when you make a plan.",
        "If the data is wrong, ask for a plan without {them}.",
    ),
    "take_or_pay": Remedy("Try <shortfall> 1.", "To try it, upload the files again and set <shortfall> to 100%."),
    "price_bids": Remedy(
        "The option <price_bids> proves a rate.",
        "Where bids name their carrier, “Price its lost bids” proves a rate.",
        "The planner can prove a rate on request.",
    ),
    "price_rules": Remedy(
        "The option <price_rules> does that, by solving without it.",
        "“Price the rules” does that, by solving without it.",
        "The planner can do that on request.",
    ),
    "explain": Remedy("`planner explain` adds them.", report="The planner adds them on request."),
}
