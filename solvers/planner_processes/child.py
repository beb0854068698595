"""A worker's own end, and the messages between the two. It imports little, so that it starts at once."""

import io
import os
import pickle
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

STOP = threading.Event()
"""In a worker, it is set by the parent's `Worker.stop`."""
_replies: IO[bytes]


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # Left alone, an array comes back with a copy of its type, and `ufunc.at` is then forty times slower on it.
        dtype: Any = getattr(sys.modules.get("numpy"), "dtype", ())
        return (dtype, (value.str,)) if isinstance(value, dtype) and value.kind in "biuf" else NotImplemented


def pickled(*message: object) -> bytes:
    _Pickler(stream := io.BytesIO()).dump(message)
    return stream.getvalue()


def send(stream: IO[bytes], message: bytes) -> None:
    with suppress(OSError):  # the other end has gone, which the reader notices
        stream.write(len(message).to_bytes(8) + message)  # one write, so that threads cannot mix their messages
        stream.flush()


def received(stream: IO[bytes]) -> Iterator[bytes]:
    """Each whole message, until the other end closes."""
    with suppress(OSError):
        while len(head := stream.read(8)) == 8 and len(body := stream.read(size := int.from_bytes(head))) == size:
            yield body


def report(progress: object) -> None:
    """In a worker, sets the parent's `Worker.progress`."""
    send(_replies, pickled("progress", progress))


def serve(line: Any = None) -> None:
    """Answer requests on the socket `line`, or else on the standard streams, until the parent goes."""
    global _replies
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.SIG_IGN)
    requests = line.makefile("rb") if line else os.fdopen(os.dup(0), "rb")
    _replies = line.makefile("wb") if line else os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what an engine prints must not get mixed into the replies
    # On Windows, loading numpy looks at standard input, and would wait for ever behind the thread that reads it.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        for request in received(requests):
            waiting.put(request) if request else STOP.set()
        os._exit(0)  # the line closes however the parent ends

    threading.Thread(target=listen, daemon=True).start()
    try:
        make, arguments, expected = pickle.loads(waiting.get())
        state = make(*arguments)
        send(_replies, pickled("result", None))
        while True:
            function, arguments = pickle.loads(waiting.get())
            try:
                send(_replies, pickled("result", function(state, *arguments)))
            except expected as error:
                send(_replies, pickled("error", error))
    except BaseException as error:
        import traceback

        send(_replies, pickled("crash", (repr(error), traceback.format_exc())))
        os._exit(1)
