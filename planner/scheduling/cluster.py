"""Spreads `reoptimize` over a Dask cluster, one task for each network."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from planner.results import Outcome
from planner.scheduling.one_network import Request, failure, reoptimize_network
from planner.settings import Settings
from planner.storing.recovery import recover
from planner.storing.stores import Stores
from planner_db.records.errors import StoreError, UsageError

CONNECT_SECONDS = 8


def on_cluster(address: str, settings: Settings, names: list[str], request: Request) -> Iterator[Outcome]:
    """Outcomes as they finish. Dask gives the task of a worker that died to another."""
    try:
        import distributed
    except ImportError:
        raise UsageError("--scheduler needs Dask. Install robust-flow-planner with its [dask] extra.") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise StoreError(f"Cannot reach the Dask scheduler at {address} ({error}). Check --scheduler.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise StoreError(f"The Dask scheduler at {address} has no worker. Start one.") from None
        # Dask logs the arguments of a failed task, so the settings travel as an object that hides its secrets.
        task = _Task(replace(settings, workers=1), request)
        futures = {
            client.submit(task, name, key=f"reoptimize-{request.batch}-{i}"): name for i, name in enumerate(names)
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except Exception as error:
                yield failure(futures[future], StoreError(f"The Dask cluster lost this task: {error!r}."))


class _Task:
    def __init__(self, settings: Settings, request: Request) -> None:
        self._settings, self._request = settings, request

    def __call__(self, name: str) -> Outcome:
        try:
            with closing(Stores(self._settings)) as stores:
                for store in (stores.graph, stores.history):
                    if not store.is_current():
                        raise StoreError(
                            f"This worker finds no store at {store.location}. Use stores that all hosts share."
                        )
                recover(stores)
                return reoptimize_network(stores, name, self._request)
        except Exception as error:
            return failure(name, error)
