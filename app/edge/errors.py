"""Every error, whatever raised it, becomes one `Failure`; the API and the pages each know how to show one."""

import logging
import time
from dataclasses import dataclass, field

from flask_limiter import RateLimitExceeded
from flask_wtf.csrf import CSRFError
from sqlalchemy.exc import IntegrityError, OperationalError
from werkzeug.exceptions import HTTPException, InternalServerError, MethodNotAllowed

from app.core.errors import NotFound, Problem, TooLarge, TooSoon
from app.core.i18n import _
from app.core.outages import cause_of, is_database_away, is_disk_full
from app.edge.incoming import MAX_BODY, MAX_UPLOAD, MEGABYTE
from app.edge.limits import limiter

STALE_FORM = "STALE_FORM"

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    status: int
    code: str
    message: str
    errors: dict[str, list[str]] = field(default_factory=dict)
    details: dict[str, object] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)


def failure_of(error: Exception) -> Failure:
    match error:
        case TooSoon():
            return Failure(error.status, error.code, error.message, headers={"Retry-After": str(error.seconds)})
        case Problem():
            return Failure(error.status, error.code, error.message, error.errors, error.details)
        case RateLimitExceeded():
            return failure_of(TooSoon(_seconds_until_allowed()))
        case CSRFError():
            return Failure(400, STALE_FORM, _("This page was open for too long, or your browser blocks cookies."))
        case MethodNotAllowed():
            allow = {"Allow": ", ".join(sorted(error.valid_methods or ()))}
            return Failure(405, "METHOD_NOT_ALLOWED", _("This address cannot be used in that way."), headers=allow)
        case HTTPException(code=404):
            return failure_of(NotFound())
        case HTTPException(code=413):
            sizes = {"upload": MAX_UPLOAD // MEGABYTE, "body": MAX_BODY // MEGABYTE}
            text = _("That is too large. A file can be %(upload)s MB, and anything else %(body)s MB.", **sizes)
            return failure_of(TooLarge(text))
        case HTTPException(code=int(status)) if status < 500:
            return Failure(status, "BAD_REQUEST", _("The request could not be read."))
        case InternalServerError(original_exception=Exception() as cause):
            return failure_of(cause)  # It came up while another error was being shown.
    if is_disk_full(error):
        log.error("The disk is full or failing: %s", cause_of(error))
        text = _("Muster’s disk is full or failing, so this could not be saved. Try again later.")
        return Failure(503, "DISK_FULL", text, headers={"Retry-After": "60"})
    if is_database_away(error):
        log.error("The database is away: %s", cause_of(error))
        return _unavailable()
    log.error("Request failed", exc_info=error)
    match error:
        case IntegrityError():
            return Failure(409, "CONFLICT", _("Someone else changed this at the same moment. Try again."))
        case OperationalError():
            return _unavailable()
    return Failure(500, "SERVER_ERROR", _("Something went wrong on our side. It has been logged."))


def _unavailable() -> Failure:
    text = _("Muster cannot reach its database just now. Try again in a moment.")
    return Failure(503, "UNAVAILABLE", text, headers={"Retry-After": "5"})


def _seconds_until_allowed() -> int:
    try:
        resets_at = max((limit.reset_at for limit in limiter.current_limits if limit.breached), default=0)
    except limiter.storage.base_exceptions:  # The counts went away just after they said no.
        return 60
    return max(1, resets_at - int(time.time()))
