"""What may be said of an error, in a log, a check or a failed job, without a secret or anyone's details."""

import re
import sqlite3
from collections.abc import Iterator
from functools import cache
from traceback import walk_tb
from urllib.parse import parse_qs, unquote

from jinja2 import TemplateError
from pydantic import ValidationError
from sqlalchemy import exc

from app.core.errors import Problem, SafeToShow
from config import Settings

HIDDEN = "[hidden]"
LONGEST_TEXT = 2000
# The text of any other error may quote the value that it choked on, which no pattern can tell from a word.
_QUOTE_NO_VALUES = (AttributeError, ImportError, NameError, TemplateError, TypeError, exc.TimeoutError)
# Connection, transaction, resources and the operator: PostgreSQL quotes no data for these classes.
_PLAIN_SQLSTATES = ("08", "25", "28", "3D", "40", "53", "55", "57", "58")
_PATTERNS = [
    (re.compile(r"\b(DETAIL|CONTEXT):.*", re.DOTALL), ""),
    (re.compile(r"\b([a-z][a-z+]{1,20}://)(?:[^\s/]*@)?([^\s/?#]*)\S*"), r"\1\2"),
    (re.compile(r"[^\s<>()@]{1,200}@[^\s<>()@]{1,255}"), "[address]"),
    (re.compile(r"(?<![\w-])(?=[\w-]*[A-Z0-9])[\w-]{32,}"), HIDDEN),
]


def scrubbed(text: str, settings: Settings) -> str:
    """Without the settings' secrets, e-mail addresses, tokens, and all of a URL but its host."""
    for secret in _secrets_in(settings):
        text = text.replace(secret, HIDDEN)
    text = text[:LONGEST_TEXT]
    for pattern, replacement in _PATTERNS:
        text = pattern.sub(replacement, text)
    return text.strip()


def described(error: BaseException) -> str:
    """Its kind, and as much of its text as is known to hold no data. Pass the result through `scrubbed`."""
    if isinstance(error, exc.StatementError) and error.orig:
        return described(error.orig)
    text = " ".join(_safe_text(error).split())
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


def with_its_causes(error: BaseException) -> Iterator[BaseException]:
    seen: list[BaseException] = []
    current: BaseException | None = error
    while current and current not in seen:
        seen.append(current)
        yield current
        current = current.__cause__ or (None if current.__suppress_context__ else current.__context__)


def stack_of(error: BaseException) -> list[str]:
    """Where it was raised, outermost first."""
    return [
        f"{frame.f_globals.get('__name__') or frame.f_code.co_filename}:{line}:{frame.f_code.co_name}"
        for frame, line in walk_tb(error.__traceback__)
    ]


def _safe_text(error: BaseException) -> str:
    library = type(error).__module__.partition(".")[0]
    if library == "psycopg":
        return _postgres_text(error)
    if isinstance(error, ValidationError):
        return f"{error.title} ({', '.join(sorted({each['type'] for each in error.errors()}))})"
    if isinstance(error, Problem):
        return error.code
    if isinstance(error, OSError):
        return error.strerror or ""
    if library in ("redis", "urllib3") or isinstance(error, (sqlite3.Error, SafeToShow, *_QUOTE_NO_VALUES)):
        return re.sub(r"url: \S+", "", str(error))  # urllib3 names the path that it called.
    return ""


def _postgres_text(error: BaseException) -> str:
    import psycopg  # An installation on SQLite never loads it.

    if not isinstance(error, psycopg.Error):
        return ""
    if (error.sqlstate or "").startswith(_PLAIN_SQLSTATES) or type(error) is psycopg.OperationalError:
        return str(error).partition("\n")[0]
    names = (error.sqlstate, error.diag.table_name, error.diag.column_name, error.diag.constraint_name)
    return " ".join(filter(None, names))


@cache
def _secrets_in(settings: Settings) -> list[str]:
    found = {*settings.secret_keys, settings.metrics_token, settings.turnstile_secret_key}
    for address in filter(None, (settings.database_url, settings.redis_url, settings.smtp_url)):
        # Not urlsplit, which takes a password with a stray / or # for something else.
        password = address.partition("://")[2].rpartition("@")[0].partition(":")[2]
        found |= {password, unquote(password), *parse_qs(address.partition("?")[2]).get("password", ())}
    return sorted(filter(None, found), key=len, reverse=True)
