"""Every request gets an id, a line in the log and a count. Its path is never used: many hold a token."""

import logging
import os
import re
from collections.abc import Iterable
from time import perf_counter
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, g, request

from app.core.log_context import log_context
from config import Settings

UNMATCHED = "unmatched"
_METHODS = frozenset(("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"))
_IS_SANE_ID = re.compile(r"[A-Za-z0-9_-]{8,64}").fullmatch
_FIELDS = "muster.log_fields"

log = logging.getLogger("app.request")


class Observed:
    """Around the whole app, so that it also sees what Flask's own error handling lets through."""

    def __init__(self, app: Flask) -> None:
        self._config, self._inner = app.config, app.wsgi_app
        app.teardown_request(_note_route_and_actor)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started = perf_counter()
        settings: Settings = self._config["SETTINGS"]
        offered = environ.get("HTTP_X_REQUEST_ID", "") if settings.trusted_proxies else ""
        own_id = offered if offered and _IS_SANE_ID(offered) else os.urandom(8).hex()
        method = environ["REQUEST_METHOD"] if environ["REQUEST_METHOD"] in _METHODS else "OTHER"
        fields: dict[str, Any] = {"method": method, "route": UNMATCHED, "status": 500, "duration_ms": 0}
        environ[_FIELDS] = fields

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            fields["status"] = int(status[:3])
            return start_response(status, [*headers, ("X-Request-ID", own_id)], *error)

        token = log_context.set({"request_id": own_id})
        try:
            return self._inner(environ, start)
        except Exception as error:
            log.error("Request failed, and so did showing that", exc_info=error)
            start("500 Internal Server Error", [("Content-Type", "text/plain")])
            return [f"Something went wrong on our side. Reference: {own_id}\n".encode()]
        finally:
            _record(fields, perf_counter() - started, is_counted=bool(settings.metrics_token))
            log_context.reset(token)


def request_id() -> str | None:
    return (log_context.get() or {}).get("request_id")


def _note_route_and_actor(_error: BaseException | None) -> None:
    if (fields := request.environ.get(_FIELDS)) is None:
        return
    if rule := request.url_rule:
        fields["route"] = rule.rule
    if actor := g.get("actor"):
        ids = (
            ("user_id", actor.user_id),
            ("impersonator_id", actor.impersonator_id),
            ("api_key_id", actor.api_key_id),
            ("device_id", actor.device and actor.device.id),
        )
        fields.update([each for each in ids if each[1]])


def _record(fields: dict[str, Any], seconds: float, *, is_counted: bool) -> None:
    level = logging.ERROR if fields["status"] >= 500 else logging.INFO
    if log.isEnabledFor(level):
        fields["duration_ms"] = round(seconds * 1000, 1)
        # Not log.info, which walks the stack to find its caller.
        log.handle(log.makeRecord(log.name, level, "", 0, "request", (), None, extra={"fields": fields}))
    if is_counted:
        from app.monitoring.counting import count_request  # Without a token, prometheus-client is never loaded.

        count_request(fields["method"], fields["route"], fields["status"], seconds)
