import random
from dataclasses import replace

import msgspec
import pytest

from planner import InputError
from planner.model import compile as compiling
from planner.model.graph import lane_graph
from planner_domain.amounts import MOST_TICKS, UNSET
from planner_domain.network import COST
from tests.support.networks import any_digraph, with_everything, write_folder


def refuses(check, network):
    try:
        check(network)
    except InputError:
        return True
    return False


def enlarged(rng, network):
    """Each rate is made positive, and some of them and the demand vast."""

    def rate(ticks):
        return None if ticks is None else min(MOST_TICKS - 1, abs(ticks) << rng.choice([0] * 9 + [rng.randint(10, 40)]))

    def rated(records, *fields):
        return tuple(msgspec.structs.replace(r, **{f: rate(getattr(r, f)) for f in fields}) for r in records)

    changes, factor = network.changes.copy(), rng.randint(0, 52)
    changes[:, COST] = [cost if cost == UNSET else rate(cost) for cost in changes[:, COST].tolist()]
    lanes, sites = rated(network.lanes, "cost", "shortfall_cost"), rated(network.sites, "unmet_cost", "handling_cost")
    return replace(network, lanes=lanes, sites=sites, changes=changes).with_amounts(network.amounts << factor)


def test_the_check_of_an_import_refuses_just_what_cannot_be_compiled():
    verdicts = []
    for seed in range(600):
        rng = random.Random(seed)
        network = enlarged(rng, with_everything(rng) if seed % 2 else any_digraph(rng, terms=True))
        verdicts.append(refuses(compiling.require_exact_amounts, network))
        assert verdicts[-1] == refuses(compiling.compile_network, network), seed
    assert 50 < sum(verdicts) < 550


def test_an_import_builds_no_graph_and_its_solve_builds_one(embedded, tmp_path, monkeypatch):
    built = []
    monkeypatch.setattr(compiling, "_COMPILED", {})
    monkeypatch.setattr(compiling, "lane_graph", lambda network: built.append(network) or lane_graph(network))
    embedded.api.import_network(write_folder(tmp_path / "n"))
    assert built == []
    assert embedded.api.solve(write_folder(tmp_path / "n"), margin=0.5).cost == 82
    assert len([network for network in built if len(network.scenarios) == 4]) == 1


def test_the_model_takes_the_lanes_terms_from_the_graph(embedded, tmp_path, monkeypatch):
    def edited(network):
        graph = lane_graph(network)
        graph.edges["a", "b", "C"]["capacity"] = 1
        return graph

    monkeypatch.setattr(compiling, "_COMPILED", {})
    monkeypatch.setattr(compiling, "lane_graph", edited)
    assert embedded.api.solve(write_folder(tmp_path / "n")).loads == {"C": 1}


def test_amounts_that_no_solve_could_use_are_refused_before_they_are_stored(embedded, tmp_path):
    lanes = "lane,from,to,cost\nS,a,b,99999999.9999\nT,a,b,0.0001\n"
    folder = write_folder(tmp_path / "n", lanes, "scenario,site,demand\nx,b,1000000000000\n")
    with pytest.raises(InputError, match="too large"):
        embedded.api.import_network(folder)
    assert embedded.api.networks() == []
