"""Where the pages are. A network's name may hold any character, so it never goes into the path."""

from collections.abc import Iterable
from urllib.parse import urlencode

from planner_db.records.plans import Options


def network(name: str, page: str = "", **query: str) -> str:
    return f"/network{'/' * bool(page)}{page}?{urlencode({'network': name, **query})}"


def planning(name: str, way: Options) -> str:
    """The form for a plan, filled in with `way`."""
    chosen = {"command": "recommend" if way.horizon else "solve", "objective": way.objective}
    shares = {"tail": way.tail, "margin": way.margin, "headroom": way.headroom}
    fields = {key: f"{100 * share:g}" for key, share in shares.items() if share}
    fields |= {"horizon": str(way.horizon or ""), "recent": str(way.recent or ""), "exclude": ", ".join(way.exclude)}
    address = network(name, "plan", **chosen, **{key: text for key, text in fields.items() if text})
    return "&".join([address, *(urlencode({"regions": region}) for region in way.regions)])


def plans_of(name: str) -> str:
    return f"/plans?{urlencode({'network': name})}"


def comparison(plan_ids: Iterable[str | None], file: str = "") -> str:
    return f"/compare{'/' * bool(file)}{file}?{urlencode([('plan', plan_id) for plan_id in plan_ids])}"
