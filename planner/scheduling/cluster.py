"""Spreads `reoptimize` over a Dask cluster, one task for each network."""

import logging
import time
from asyncio import CancelledError
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any, cast

from planner.results import Outcome
from planner.scheduling.one_network import Request, failure, reoptimize_network
from planner.settings import Settings
from planner.storing.recovery import recover
from planner.storing.stores import Stores
from planner_db.records.errors import StoreError, UsageError

CONNECT_SECONDS = 8
ANSWER_SECONDS = 30
WORKER_SECONDS = 30
"""How long a cluster may be without workers, as while one is restarted."""
POLL_SECONDS = 0.5
_DASK_LOGGERS = ("distributed.client", "distributed.batched", "distributed.core", "tornado.application")


def on_cluster(address: str, settings: Settings, names: list[str], request: Request) -> Iterator[Outcome]:
    """Outcomes as they finish. Dask gives the task of a worker that died to another.

    If the scheduler or the last worker is lost, each network that is not done yet fails.
    """
    # Dask logs the arguments of a failed task, so the settings travel as an object that hides its secrets.
    task = _Task(replace(settings, workers=1), request)
    with _without_dask_logs(), _connected(address) as client:
        _await_worker(client, address)
        waiting, finished = dict(enumerate(names)), SimpleQueue[int]()
        try:
            with _asking(address):
                futures = [
                    client.submit(task, name, key=f"reoptimize-{request.batch}-{i}") for i, name in waiting.items()
                ]
            for i, future in enumerate(futures):
                future.add_done_callback(lambda _, i=i: finished.put(i))
            while waiting:
                try:
                    i = finished.get(timeout=POLL_SECONDS)
                except Empty:
                    _await_worker(client, address)
                else:
                    outcome = _outcome(client, address, futures[i], waiting[i])
                    if outcome is None:
                        futures[i].add_done_callback(lambda _, i=i: finished.put(i))
                        continue
                    del waiting[i]
                    yield outcome
        except StoreError as error:
            yield from (failure(name, error) for name in waiting.values())


def _outcome(client: Any, address: str, future: Any, name: str) -> Outcome | None:
    """None if the result went down with its worker, so that the task runs again."""
    try:
        return cast(Outcome, future.result(timeout=ANSWER_SECONDS))
    except TimeoutError:
        _await_worker(client, address)
        return None
    except (Exception, CancelledError) as error:
        _await_worker(client, address)  # a lost cluster is the better explanation
        return failure(name, StoreError(f"The Dask cluster lost this task: {error!r}."))


def _await_worker(client: Any, address: str) -> None:
    deadline = time.monotonic() + WORKER_SECONDS
    with _asking(address):
        while not client.nthreads(callback_timeout=ANSWER_SECONDS):
            if time.monotonic() > deadline:
                raise StoreError(f"The Dask scheduler at {address} has no worker. Start one, and run the job again.")
            time.sleep(POLL_SECONDS)


@contextmanager
def _asking(address: str) -> Iterator[None]:
    try:
        yield
    except StoreError:
        raise
    except (Exception, CancelledError):  # Dask has no one error for this: it depends on how far its client has closed
        raise StoreError(
            f"The Dask scheduler at {address} no longer answers. Start it, and run the job again."
        ) from None


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise UsageError("--scheduler needs Dask. Install robust-flow-planner with its [dask] extra.") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise StoreError(f"Cannot reach the Dask scheduler at {address} ({error}). Check --scheduler.") from None
    try:
        yield client
    finally:
        with suppress(Exception, CancelledError):  # the outcomes are in, whatever became of the scheduler
            client.close(timeout=CONNECT_SECONDS)


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Its client would log tracebacks for what the outcomes say in words."""
    loggers = [logging.getLogger(name) for name in _DASK_LOGGERS]

    def drop(_: logging.LogRecord) -> bool:
        return False

    for logger in loggers:
        logger.addFilter(drop)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)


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
