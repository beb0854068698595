"""Lets the user follow a search, and stop it."""

import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from planner.cli.terminal import is_terminal, live_line, tell
from planner.results import Progress


@contextmanager
def watching(verbose: bool = False) -> Iterator[tuple[Callable[[Progress], None], threading.Event]]:
    """Live progress on a terminal. Once the search has begun, a first Ctrl-C or SIGTERM only stops it."""
    stop = threading.Event()
    with ExitStack() as stack:
        show = stack.enter_context(live_line()) if is_terminal(sys.stderr) and not verbose else None
        if verbose:
            stack.enter_context(logging_to(tell, logging.INFO))
        listening = False

        def on_signal(*_: object) -> None:
            if stop.is_set():
                raise KeyboardInterrupt
            stop.set()

        def on_progress(progress: Progress) -> None:
            nonlocal listening
            if not listening and threading.current_thread() is threading.main_thread():
                listening = True
                for number in (signal.SIGINT, signal.SIGTERM):
                    stack.callback(signal.signal, number, signal.signal(number, on_signal))
            if show is not None:
                show(progress)

        yield on_progress, stop


class _Relay(logging.Handler):
    def __init__(self, hear: Callable[[str], None]) -> None:
        super().__init__()
        self._hear = hear

    def emit(self, record: logging.LogRecord) -> None:
        self._hear(self.format(record))


@contextmanager
def logging_to(hear: Callable[[str], None], least: int) -> Iterator[None]:
    """Hands on what the planner logs at level `least` or above."""
    logger, handler = logging.getLogger("planner"), _Relay(hear)
    level = logger.level
    logger.setLevel(least)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
