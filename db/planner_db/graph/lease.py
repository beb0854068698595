"""A hold on a name that lapses when its holder dies or falls silent."""

import os
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Self

import msgspec
import psutil


class Lease(msgspec.Struct, frozen=True, kw_only=True):
    """`expires` is on the store's clock, so hosts need not agree on the time."""

    key: str
    token: str
    job: str | None
    host: str
    process_space: str
    pid: int
    process_start: float
    expires: float = 0

    @classmethod
    def for_this_process(cls, key: str, token: str, job: str | None = None) -> Self:
        return cls(
            key=key,
            token=token,
            job=job,
            host=socket.gethostname(),
            process_space=_process_space(),
            pid=os.getpid(),
            process_start=_start_of(psutil.Process()),
        )

    def is_live(self, store_time: float) -> bool:
        """On the holder's own machine its death shows at once. Elsewhere only the expiry tells."""
        if store_time >= self.expires:
            return False
        return self.process_space != _process_space() or self.holder_exists()

    def holder_is_stopped(self) -> bool:
        """By a signal or a debugger. Like `holder_exists`, this can only be asked on the holder's machine."""
        with suppress(psutil.Error):
            return psutil.Process(self.pid).status() in (psutil.STATUS_STOPPED, psutil.STATUS_TRACING_STOP)
        return False

    def holder_exists(self) -> bool:
        try:
            process = psutil.Process(self.pid)
            return process.status() != psutil.STATUS_ZOMBIE and abs(_start_of(process) - self.process_start) < 2
        except psutil.NoSuchProcess:
            return False
        except psutil.AccessDenied:
            return True


def _start_of(process: psutil.Process) -> float:
    """It tells a reused pid apart, and a change of the clock must not move it.

    Windows notes the time of a start once, and moves only that of the boot. Linux moves both.
    """
    return process.create_time() - (0 if psutil.WINDOWS else psutil.boot_time())


@cache
def _process_space() -> str:
    """Equal only where pids mean the same. Containers may share a host name."""
    parts = [socket.gethostname()]
    with suppress(OSError):
        parts.append(Path("/proc/sys/kernel/random/boot_id").read_text().strip())
        parts.append(str(Path("/proc/self/ns/pid").readlink()))
    return " ".join(parts)
