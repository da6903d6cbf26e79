"""Long calls that Ctrl-C can stop.

Python handles signals on the main thread, and only between calls to C. So such calls run on
threads of their own, and the caller waits.
"""
from __future__ import annotations

import contextvars
import threading
from typing import Any, Callable

import numpy as np

from ._arguments import real

POLL_SECONDS = 0.1  # an interrupt that is not a signal, as from an IDE, does not end a wait


class Job:
    """Work that looks at `stopped` now and then."""

    def __init__(self) -> None:
        self.stopped = False
        self.error: BaseException | None = None

    def stop(self, error: BaseException) -> None:
        if not self.stopped:
            self.error, self.stopped = error, True

    def run(self, work: Callable[[], object], threads: int = 1) -> None:
        """Runs `work` once on each thread. If interrupted, it does not wait for them to stop."""
        errstate: dict[str, Any] = dict(np.geterr(), call=np.geterrcall())

        def guarded() -> None:
            try:
                with np.errstate(**errstate):
                    work()
            except BaseException as error:
                self.stop(error)

        workers = [threading.Thread(target=contextvars.copy_context().run, args=(guarded,),
                                    name="coag", daemon=True) for _ in range(threads)]
        try:
            for worker in workers:
                worker.start()
            for worker in workers:
                while worker.is_alive():
                    worker.join(POLL_SECONDS)
        except BaseException as error:
            self.stop(error)
            raise
        if self.error is not None:
            raise self.error

    def callback(self, name: str, function: Callable[..., object]) -> Callable[..., float]:
        """`function` for C, which cannot pass an exception on, but gives up at the first NaN."""
        def guarded(*arguments: Any) -> float:
            try:
                if not self.stopped:
                    value = function(*arguments[:-1])  # the last is C's user pointer
                    return value if isinstance(value, float) else real(f"{name}'s result", value)
            except BaseException as error:
                self.stop(error)
            return np.nan

        return guarded
