"""Keeping the garbage collector away from what lives as long as the process."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading() -> Iterator[None]:
    """For imports, which would spend a third of their time looking for garbage."""
    gc.disable()
    try:
        yield
    finally:
        _keep_what_is_loaded()
        gc.enable()


def settle_in() -> None:
    """For a process that stays."""
    _keep_what_is_loaded()
    gc.set_threshold(20_000)  # At the usual 700, a large import spends much of its time collecting nothing.


def _keep_what_is_loaded() -> None:
    gc.collect()
    gc.freeze()
