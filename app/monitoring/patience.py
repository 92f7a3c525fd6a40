"""Asking something that may hang, such as a database on a machine that has gone."""

import contextvars
import errno
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from flask import current_app

T = TypeVar("T")


def within(seconds: float, ask: Callable[[], T]) -> T:
    """Raises `TimeoutError` after this long. `ask` has a database session of its own, and is left to finish."""
    answer: Future[T] = Future()
    context = current_app.app_context()

    def run() -> None:
        try:
            with context:
                result = ask()
            answer.set_result(result)
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=(run,), name="patience", daemon=True).start()
    if not wait([answer], seconds).done:
        raise TimeoutError(errno.ETIMEDOUT, f"No answer in {seconds:g} seconds")
    return answer.result()
