"""An objective and its weights go wherever a plan goes."""

from tests.support.networks import write_folder

DEMAND = "scenario,site,demand\nlow,b,4\nhigh,b,9\nslip,b,90\n"
AIM = ("--shortfall", 1, "--objective", "mean", "--margin", 0.25, "--exclude", "slip", "--gap", 0)


def test_an_aim_is_stored_judged_and_repeated(each, tmp_path):
    folder = write_folder(tmp_path / "n", demand=DEMAND, scenarios="scenario,weight\nlow,3\nhigh,1\nslip,1\n")
    plan = each.run("solve", folder, *AIM, "--json").json
    assert (plan["loads"], plan["cost"], plan["mean"], plan["value"]) == ({"C": 4}, 74, 36.5, 36.5)
    assert each.run("show", plan["id"], "--json").json == plan
    assert each.api.evaluate(plan["id"], exclude="slip").value == each.api.runs()[0].value == 36.5

    if each.neo4j:
        assert each.neo4j.cypher("MATCH (p:Plan) RETURN p.objective, p.value, p.cost") == [["mean", 36.5, 74]]
        each.neo4j.cypher("MATCH (s:Scenario {name: 'high'}) SET s.weight = 9")
    else:
        each.graph_sql("UPDATE scenarios SET weight = 9 WHERE name = 'high'")
    newer = each.api.plan(each.api.reoptimize()[0].plan)
    assert (newer.loads, newer.value, newer.options) == ({"C": 8}, 55.5, each.api.plan(plan["id"]).options)
    assert "weight" in each.run("diff", plan["id"], newer.id).out

    each.api.backup(tmp_path / "backup")
    each.wipe()
    each.api.restore(tmp_path / "backup")
    assert each.api.plan(newer.id) == newer
    assert each.api.reoptimize()[0].status == "skipped"
