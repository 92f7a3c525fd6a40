"""The worst order of two writes, on demand rather than by luck."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

from sqlalchemy import event

from app.core.db import db, discard_changes
from app.core.sqlite import Queue

_TAKES_A_LOCK = re.compile(r"pg_advisory|FOR NO KEY UPDATE|^INSERT|^UPDATE|^DELETE")


def overtaken(request, *, by):
    """Send a request, and run all of `by` between its first reads and its first lock or write."""
    is_waiting, has_committed = threading.Event(), threading.Event()
    this_thread = threading.current_thread()

    def wait():
        if threading.current_thread() is not this_thread:
            is_waiting.set()
            has_committed.wait()

    def hold_back(_connection, _cursor, statement, *_rest):
        if _TAKES_A_LOCK.search(statement):
            wait()

    def late_turn(queue, turn=Queue.turn):
        wait()
        return turn(queue)

    event.listen(db.engine, "before_cursor_execute", hold_back)
    try:
        with patch.object(Queue, "turn", late_turn), ThreadPoolExecutor(1) as pool:
            reply = pool.submit(request)
            reply.add_done_callback(lambda _reply: is_waiting.set())
            try:
                is_waiting.wait()
                by()
            finally:
                has_committed.set()
            return reply.result()
    finally:
        event.remove(db.engine, "before_cursor_execute", hold_back)
        discard_changes()
