"""Runs the trials of a backtest or a recommendation on a Dask cluster."""

import threading
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from planner.planning.effort import Effort, TrialWorker
from planner.planning.trials import TrialRunner
from planner.scheduling.dask_client import POLL_SECONDS, asking, await_worker, connected
from planner_domain.network import Network


@contextmanager
def with_cluster(effort: Effort, address: str, notify: Callable[[str], None]) -> Iterator[Effort]:
    """`effort`, with a worker for each of the cluster's threads. A trial that the cluster loses is run here."""
    lost = threading.Event()
    with connected(address) as client:

        def remote_workers(network: Network, work: float) -> list[TrialWorker]:
            with asking(address):
                sent, count = client.scatter([network], broadcast=True, hash=False)[0], sum(client.nthreads().values())
            return [_ClusterWorker(client, address, sent, work, lost) for _ in range(count)]

        yield replace(effort, remote_workers=remote_workers)
    if lost.is_set():
        notify(f"The Dask cluster at {address} lost some trials, so they were run here. Check its workers.")


class _ClusterWorker:
    def __init__(self, client: Any, address: str, network: object, work: float, lost: threading.Event) -> None:
        self._client, self._address, self._runner, self._lost = client, address, (network, work), lost
        self._line, self._closed = ThreadPoolExecutor(1), threading.Event()

    def ask(self, function: Callable[..., Any], *arguments: object) -> Future[Any]:
        return self._line.submit(self._result, _Call(function, arguments))

    def close(self) -> None:
        self._closed.set()
        self._line.shutdown()

    def _result(self, call: "_Call") -> Any:
        try:
            future = self._client.submit(call, *self._runner, pure=False)
            while not self._closed.is_set():
                with suppress(TimeoutError):
                    return future.result(timeout=POLL_SECONDS)
                await_worker(self._client, self._address)
        except (Exception, CancelledError):  # if the trial itself is at fault, that shows when it is run here
            self._lost.set()
        return None


class _Call:
    """An object, since Dask would take the tuples in a trial for tasks of its own."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[object, ...]) -> None:
        self._function, self._arguments = function, arguments

    def __call__(self, network: Network, work: float) -> Any:
        return self._function(TrialRunner(network, work), *self._arguments)
