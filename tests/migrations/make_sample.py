"""Writes `samples/<version>` for the present store format. Run it once, when the format changes."""

import json
import shutil
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from devtools.neo4j_server import LocalNeo4j
from devtools.postgres_server import LocalPostgres, binaries
from planner import ReadOptions, to_json, write_template
from planner.storing.import_plan import Intent
from planner.storing.importing import store_network
from tests.migrations.test_stored_formats import contents
from tests.support import logs
from tests.support.files import read
from tests.support.installation import Installation
from tests.support.networks import LANES, TENDER, write_folder
from tests.support.servers import Neo4jLogin


def fill(site, scratch):
    """Made-up networks with every column, and every kind of plan and run."""
    write_template(scratch / "template")
    lanes = "lane,from,to,kind,cost,capacity,signed\nÖ spot,a,b,spot,10.1234,,\n007,a,b,contract,6,8,2\n"
    sites = "site,supply,region\na,unlimited,west\nb,,west\nc,,east\n"
    networks = {
        "template": read(scratch / "template"),
        "lots": read(write_folder(scratch / "lots", lanes=lanes, sites=sites), unit=2),
        "stuck": read(write_folder(scratch / "stuck", lanes=LANES.replace("10,", "10,1"))),
        "tender": read(write_folder(scratch / "tender", **TENDER)),
        "depot": read(write_folder(scratch / "depot", sites="site,supply,throughput,handling_cost\na,20,12,0.25\n")),
    }
    for name, network in networks.items():
        store_network(site.stores, name, network, f"made-up/{name}", Intent())
    site.api.approve(site.api.solve("template", gap=0).id, by="sample")
    site.api.solve("lots", regions=["west"], scenarios="*")
    site.api.solve("depot", tail=0.75, margin=0.25, headroom=0.1)
    site.api.explain(site.api.recommend("tender", horizon=4).id, price_rules=True, price_bids=["*"], backtest=True)
    site.api.solve("tender", label="no limit", without_rules=["spread"])
    site.api.approve("tender", by="first")
    site.api.approve("no limit", by="second", force=True)
    store_network(site.stores, "log", read(logs.tender(scratch / "log", site.api, range(6))), "made-up/log", Intent())
    site.api.approve(site.api.solve("log", award="share", objective="mean").id, by="third")
    site.api.import_network(logs.write_log(scratch / "later.csv", logs.shipments(range(6, 8))), add_to="log")
    site.api.track("log")
    site.api.solve("log", rebid="log")
    seasonal = write_folder(
        scratch / "seasonal",
        lanes="lane,from,to,kind,cost\nby the day,a,b,spot,10\nby the season,a,b,contract,6\n",
        demand="scenario,site,demand\n2025-01,b,4\n2025-07,b,9\n",
        scenarios="scenario,season\n2025-01,low\n2025-07,high\n",
        spot_rates="date,from,to,cost\n2025-01-15,a,b,9.5\n2025-06-02,a,b,12\n",
        market_index="date,index\n2025-01,98.5\n",
    )
    store_network(site.stores, "seasonal", read(seasonal), "made-up/seasonal", Intent())
    site.api.approve(site.api.solve("seasonal", seasons="named", growth=0.25).id, by="fourth", force=True)
    site.api.add_user("reader", "viewer", "a made-up password")
    more = write_folder(scratch / "more", demand="scenario,site,demand\nlater,b,5\nlater,nowhere,2\n") / "demand.csv"
    site.api.import_network(more, add_to="depot", read=ReadOptions(known_only=True))
    site.api.reoptimize()
    site.set_lane("Plant-Hub spot", "cost", 31.25)
    site.api.solve("template")
    site.set_lane("Plant-Hub spot", "cost", 32)
    site.run("approve", site.api.plans("template")[0].id)


def literal(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {literal(v)}" for name, v in sorted(value.items())) + "}"
    return (
        f"{type(value).__name__.lower()}('{value.to_native().isoformat()}')"
        if hasattr(value, "to_native")
        else json.dumps(value)
    )


def as_cypher(login):
    nodes = login.cypher("MATCH (n) RETURN elementId(n), labels(n), properties(n)")
    name = {node[0]: f"n{i}" for i, node in enumerate(nodes)}
    links = login.cypher("MATCH (a)-[r]->(b) RETURN elementId(a), type(r), properties(r), elementId(b)")
    lines = [f"CREATE ({name[node]}:{':'.join(labels)} {literal(values)})" for node, labels, values in nodes]
    lines += [f"CREATE ({name[a]})-[:{kind} {literal(values)}]->({name[b]})" for a, kind, values, b in links]
    return "\n".join(lines) + "\n"


def as_sql(url):
    dump = subprocess.check_output([binaries() / "pg_dump", "--inserts", "--no-owner", "--no-acl", url], text=True)
    return "".join(f"{line}\n" for line in dump.splitlines() if line and not line.startswith(("--", "\\", "SET ")))


def main(scratch):
    with closing(Installation(scratch / "embedded")) as site:
        fill(site, scratch)
        target = Path(__file__).parent / "samples" / site.api.store_status()["graph"].latest
        target.mkdir(parents=True)
        site.api.backup(target / "backup.zip")
        (target / "contents.json").write_text(to_json(contents(site)) + "\n", "utf-8")
    for file in site.home.glob("*.sqlite"):
        shutil.copy(file, target)
    neo4j, postgres = LocalNeo4j(scratch / "neo4j"), LocalPostgres()
    neo4j.start()
    postgres.start()
    try:
        login = Neo4jLogin(neo4j.uri, "neo4j", neo4j.password)
        with closing(Installation(scratch / "servers", login, postgres.url)) as site:
            site.api.restore(target / "backup.zip")
        (target / "graph.cypher").write_text(as_cypher(login), "utf-8")
        (target / "history.postgresql.sql").write_text(as_sql(postgres.url), "utf-8")
    finally:
        neo4j.kill()
        postgres.remove()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
