"""The log of a server or a worker: one line for each record, as key=value or JSON, on standard error."""

import json
import logging
import re
import threading
import time
import warnings
from collections.abc import Mapping

from app.core.log_context import log_context
from app.core.redacting import HIDDEN, described, scrubbed, stack_of, with_its_causes
from config import Settings

# Flask and gunicorn put a request's own text in these.
_QUOTES_A_REQUEST = re.compile(r"Exception on(?= /)|Error handling request|Invalid request from ip=[\w.:]*(?=: )")
_NEEDS_NO_QUOTES = re.compile(r"[!#-<>-\[\]-~]+").fullmatch

log = logging.getLogger(__name__)


class LineFormatter(logging.Formatter):
    """A record's `fields` are written as they are, so they must hold nothing that a user chose."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings

    def format(self, record: logging.LogRecord) -> str:
        own_fields = getattr(record, "fields", None)
        line: dict[str, object] = {
            "time": f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(record.created))}.{int(record.msecs):03}Z",
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.msg if own_fields else scrubbed(_message_of(record), self._settings),
            **(own_fields or {}),
            **(log_context.get() or {}),
        }
        if record.exc_info and (error := record.exc_info[1]):
            texts = dict.fromkeys(scrubbed(described(each), self._settings) for each in with_its_causes(error))
            line |= {"error": " <- ".join(texts), "stack": " ".join(stack_of(error))}
        if self._settings.log_format == "json":
            return json.dumps(line, separators=(",", ":"))
        return " ".join([f"{name}={_as_text(value)}" for name, value in line.items()])


def start_logging(settings: Settings) -> None:
    """Libraries are heard only from warnings up, because below that they tell what they were given."""
    handler = logging.StreamHandler()
    handler.setFormatter(LineFormatter(settings))
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    handler.setLevel(level)
    logging.basicConfig(level=max(level, logging.WARNING), handlers=[handler], force=True)
    logging.getLogger("app").setLevel(level)
    # Each of these three would print an error's whole text by itself.
    logging.raiseExceptions = False
    threading.excepthook = _log_dead_thread
    warnings.showwarning = _log_warning


def _message_of(record: logging.LogRecord) -> str:
    template = described(record.msg) if isinstance(record.msg, BaseException) else str(record.msg)
    if start := _QUOTES_A_REQUEST.match(template):
        return start[0].replace("Exception on", "Error handling request")
    trusts_text = record.name.partition(".")[0] in ("app", "gunicorn")

    def shown(value: object) -> object:
        if isinstance(value, BaseException):
            return described(value)
        return value if trusts_text or isinstance(value, int | float) else HIDDEN

    if isinstance(record.args, Mapping):
        return template % {name: shown(value) for name, value in record.args.items()}
    return template % tuple(map(shown, record.args)) if record.args else template


def _as_text(value: object) -> str:
    """JSON's quoting escapes line ends and all that is not ASCII, so no text can start a line or a field."""
    text = str(value)
    return text if _NEEDS_NO_QUOTES(text) else json.dumps(text)


def _log_dead_thread(failure: threading.ExceptHookArgs) -> None:
    log.error("Thread %s ended with an error", failure.thread and failure.thread.name, exc_info=failure.exc_value)


def _log_warning(
    message: object, category: type[Warning], filename: str, lineno: int, file: object = None, line: object = None
) -> None:
    log.warning("%s at %s:%s", category.__name__, filename, lineno)
