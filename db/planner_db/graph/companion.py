"""A small process that works beside this one, even while a C extension holds this one's interpreter lock.

It imports nothing heavy until its time comes, so a command that ends sooner pays only for starting it.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def companion(work: Callable[[], None], *, after: float) -> Iterator[None]:
    """Run `work` in another process, from `after` seconds on until the block or this process ends.

    If no process can be started, the block runs without one.
    """
    try:
        process = subprocess.Popen(
            [sys.executable or "", "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
    except OSError:
        process = None
    if process is None or process.stdin is None:
        yield
        return
    with process:
        try:
            with suppress(OSError):  # a pipe, because `work` may hold passwords
                process.stdin.write(pickle.dumps((after, pickle.dumps(work))))
            yield
        finally:
            process.kill()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # the pipe closes however the parent ends
    os._exit(0)


def _serve() -> None:
    after, work = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    time.sleep(after)
    pickle.loads(work)()


if __name__ == "__main__":
    _serve()
