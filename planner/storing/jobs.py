"""One recorded solve under the network's lock.

The two stores share no transaction. So the run is recorded first, the plan is written under an id that
follows from the run's, and the run is finished last. `recovery` settles whatever a crash leaves between.
"""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, Any

import msgspec

from planner.storing import recovery
from planner.storing.stores import Stores
from planner.version import __version__
from planner_db.graph.lease import Lease
from planner_db.graph.store import Snapshot, network_key
from planner_domain.errors import BusyError, LockLostError, PlannerError, StoppedError, StoreError
from planner_domain.messages import worded
from planner_domain.plans import RUNNING, Options, Plan, Run, new_id, now

if TYPE_CHECKING:
    from planner.planning.effort import Effort


class LockedRun:
    def __init__(self, stores: Stores, run: Run, lease: Lease) -> None:
        self._stores, self.run, self._lease = stores, run, lease

    def load(self, options: Options) -> Snapshot:
        self.update(options=options)
        with self._timing("load"):
            reading = self._stores.graph.load(self.run.network, options.selection)
        self.update(fingerprint=reading.network.fingerprint)
        return reading

    def solve(self, reading: Snapshot, effort: "Effort") -> Plan:
        """Solve, and store the plan if there is one."""
        from planner.planning.recommend import plan_for

        self._stores.history.keep_input(reading.network, self.run.network)
        self._stores.history.record(self.run)
        with self._timing("solve"):
            plan = plan_for(self.run.network, reading.network, self.run.options, effort)
        if plan.cost is not None:
            plan = self._store(msgspec.structs.replace(plan, id=recovery.plan_id_of(self.run)), reading)
        self.run = recovery.finished(self.run, plan)
        return plan

    def update(self, **fields: Any) -> None:
        self.run = msgspec.structs.replace(self.run, **fields)

    def _store(self, plan: Plan, reading: Snapshot) -> Plan:
        try:
            with self._timing("store"):
                return recovery.store_plan(self._stores, plan, self._lease, reading)
        except LockLostError:
            raise
        except StoreError as error:
            fate = recovery.keep_for_later(self._stores, plan, self.run)
            raise StoreError(f"{error} {fate}") from None

    @contextmanager
    def _timing(self, step: str) -> Iterator[None]:
        began = time.monotonic()
        yield
        self.update(timings={**self.run.timings, step: round(time.monotonic() - began, 3)})


@contextmanager
def job(
    stores: Stores, name: str, command: str, options: Options, wait: float, batch: str | None = None
) -> Iterator[LockedRun]:
    """Hold the network and record the run, however it ends."""
    run = Run(
        id=new_id("r"),
        network=name,
        command=command,
        status=RUNNING,
        started=now(),
        options=options,
        version=__version__,
    )
    with ExitStack() as stack:
        try:
            lease = stack.enter_context(stores.graph.hold(network_key(name), run.id, wait=wait, job=batch))
        except BusyError as error:
            _record_failure(stores, run, error)
            raise
        stores.history.record(run)
        active = LockedRun(stores, run, lease)
        try:
            yield active
        except BaseException as error:
            if active.run.status == RUNNING:
                _record_failure(stores, active.run, error)
            raise
        finally:
            if active.run.status != RUNNING:
                _record_end(stores, active.run)


def _record_end(stores: Stores, run: Run) -> None:
    try:
        stores.history.record(run)
    except StoreError as error:
        kept = f" Plan {run.plan_id} is stored, and the next command completes its run." if run.plan_id else ""
        raise StoreError(f"{error}{kept}") from None


def _record_failure(stores: Stores, run: Run, error: BaseException) -> None:
    message = worded(error.message, "report") if isinstance(error, PlannerError) else repr(error)
    with suppress(StoreError):  # the first failure is the one to report
        stores.history.record(
            msgspec.structs.replace(
                run, status="stopped" if isinstance(error, StoppedError) else "failed", finished=now(), message=message
            )
        )
