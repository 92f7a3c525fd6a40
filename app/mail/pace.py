"""When the mail server gets the next message: no faster than the send rate, and not while it is in trouble.

One row holds this for all processes. Nobody sleeps: whoever must wait is told until when, and does other work.
"""

from datetime import datetime, timedelta

from sqlalchemy import select

from app.core.clock import now
from app.core.db import db, lock_name, writing
from app.core.settings import settings
from app.mail.models import MailPace

PAUSES = [timedelta(seconds=seconds) for seconds in (5, 15, 30, 60, 120, 300)]
# Runners look for work once a second, so they may take a second's worth of turns at once.
AHEAD = timedelta(seconds=1)
_THE_ROW = select(MailPace).execution_options(populate_existing=True)


class NotNow(Exception):
    """No mail may go before this time, except what someone is waiting for."""

    def __init__(self, until: datetime) -> None:
        self.until = until


def take_turn(*, urgent: bool) -> bool:
    """Returns whether the server was in trouble.

    An urgent message never waits. It does use a turn, so that the rate holds for all mail together.
    """
    pace = _current()
    was_in_trouble = bool(pace and pace.failures)
    if not urgent:
        _require_turn(pace)  # Waiting takes no write lock.
    if interval := settings().mail_interval:
        with writing():
            pace = _held()
            if not urgent:
                _require_turn(pace)
            pace.next_turn_at = max(pace.next_turn_at, now()) + interval
    return was_in_trouble


def trouble() -> MailPace | None:
    """From a failure of the server as a whole until it next takes a message."""
    pace = _current() if settings().smtp_url else None
    return pace if pace and pace.failures else None


def note_trouble(error: str) -> None:
    pace = _held()
    pace.error = error
    if pace.paused_until <= now():  # Tries that fail together count once.
        pace.failures += 1
        pace.paused_until = now() + nth_delay(PAUSES, pace.failures)


def note_recovery() -> None:
    if trouble():
        pace = _held()
        pace.failures, pace.error, pace.paused_until = 0, None, now()


def nth_delay(delays: list[timedelta], count: int) -> timedelta:
    """The last one repeats."""
    return delays[min(count, len(delays)) - 1]


def _require_turn(pace: MailPace | None) -> None:
    if pace and pace.paused_until > now():
        raise NotNow(pace.paused_until)
    if pace and settings().mail_interval and pace.next_turn_at >= now() + AHEAD:
        raise NotNow(pace.next_turn_at - AHEAD / 2)


def _current() -> MailPace | None:
    return db.session.scalar(_THE_ROW)


def _held() -> MailPace:
    lock_name("mail pace")
    pace = _current()
    if pace is None:
        db.session.add(pace := MailPace(next_turn_at=now(), paused_until=now(), failures=0))
    return pace
