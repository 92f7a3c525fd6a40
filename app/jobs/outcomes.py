"""Recording what has already happened, such as a mail that left. If an outage prevents that, it is not forgotten."""

import threading
from collections import deque
from collections.abc import Callable

from sqlalchemy.exc import SQLAlchemyError

from app.core.db import writing
from app.core.outages import is_outage

_unrecorded = deque[Callable[[], None]]()
_catching_up = threading.Lock()


def record(outcome: Callable[[], None]) -> None:
    """Call it in a write transaction. It must be idempotent: a commit that seems to fail may have gone through."""
    try:
        with writing():
            outcome()
    except SQLAlchemyError as failure:
        if is_outage(failure):
            _unrecorded.append(outcome)
        raise


def record_late_outcomes() -> None:
    """Raises for as long as the outage lasts."""
    with _catching_up:
        while _unrecorded:
            record(_unrecorded.popleft())
