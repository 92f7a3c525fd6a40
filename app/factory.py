"""Putting the app together."""

from dataclasses import replace

from flask import Flask, request
from flask.typing import ResponseReturnValue
from werkzeug.middleware.proxy_fix import ProxyFix

from app.api import init_api
from app.api.door import failure_as_json
from app.api.pretix import init_pretix
from app.api.pretix.door import failure_as_pretix, is_for_pretix
from app.backups import folder  # noqa: F401  # It declares a periodic job.
from app.core.db import discard_changes, init_database
from app.core.i18n import _
from app.core.revisions import init_migrations
from app.core.shipped import ROOT
from app.edge.errors import Failure, failure_of
from app.edge.headers import add_security_headers
from app.edge.incoming import MAX_BODY
from app.edge.language import init_language
from app.edge.limits import init_limits
from app.edge.routing import LazyRule
from app.forms import set_up  # noqa: F401  # It only listens, so nothing else imports it.
from app.messaging import handovers, reminders  # noqa: F401  # They only listen, or declare a periodic job.
from app.messaging.news import noting  # noqa: F401  # It only listens.
from app.monitoring.requests import Observed, request_id
from app.printing import letters  # noqa: F401  # It declares how attachments are made.
from app.shifts.swaps import following  # noqa: F401  # It only listens, and declares a periodic job.
from app.web import init_pages
from app.web.failures import failure_as_page
from config import Settings, load_settings

__all__ = ["ROOT", "create_app"]


def create_app(settings: Settings | None = None, *, with_alembic: bool = True) -> Flask:
    """The `muster` command does without Alembic until there is something to migrate."""
    settings = settings or load_settings()
    app = Flask("app", template_folder=ROOT / "templates", static_folder=ROOT / "static")
    app.url_rule_class = LazyRule
    app.config.update(
        SETTINGS=settings, SECRET_KEY=settings.secret_key, MAX_CONTENT_LENGTH=MAX_BODY, MAX_FORM_MEMORY_SIZE=MAX_BODY
    )
    app.config["SECRET_KEY_FALLBACKS"] = list(settings.old_secret_keys)
    app.json.sort_keys = app.json.ensure_ascii = False  # type: ignore[attr-defined]
    if proxies := settings.trusted_proxies:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=proxies, x_proto=proxies)  # type: ignore[method-assign]
    app.wsgi_app = Observed(app)  # type: ignore[method-assign]

    init_database(app, settings.database_url)
    if with_alembic:
        init_migrations(app)
    init_language(app)
    init_limits(app, settings)
    init_api(app)
    init_pretix(app)
    init_pages(app, settings)
    app.register_error_handler(Exception, _show_error)
    app.after_request(add_security_headers)
    return app


def _show_error(error: Exception) -> ResponseReturnValue:
    discard_changes()
    failure = failure_of(error)
    if is_for_pretix(request.path):
        return failure_as_pretix(_with_reference(failure))
    if request.path.startswith("/api/v1") or request.path in ("/up", "/metrics"):
        reference = {"request_id": request_id()} if failure.status >= 500 else {}
        return failure_as_json(replace(failure, details={**failure.details, **reference}))
    return failure_as_page(_with_reference(failure))


def _with_reference(failure: Failure) -> Failure:
    """So that a user can quote what finds their request in the log."""
    if failure.status < 500:
        return failure
    return replace(failure, message=" ".join([failure.message, _("Reference: %(id)s.", id=request_id())]))
