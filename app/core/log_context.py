"""What a thread is busy with, which every line that it logs then names."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log_context: ContextVar[dict[str, str] | None] = ContextVar("log_context", default=None)


@contextmanager
def logging_about(**fields: str) -> Iterator[None]:
    token = log_context.set(fields)
    try:
        yield
    finally:
        log_context.reset(token)
