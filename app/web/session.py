"""The browser's session: Flask-Login's cookie holds a login's token, so it can be revoked like any other."""

from dataclasses import dataclass

import flask_login
from flask import Flask, session
from flask_wtf.csrf import CSRFProtect

from app.accounts.logins import LONGEST_LIFETIME, login_with_token
from app.accounts.models import Login
from config import Settings

csrf = CSRFProtect()


@dataclass
class Browser(flask_login.UserMixin):  # type: ignore[misc]  # Flask-Login has no type annotations.
    id: str
    login: Login | None = None


def init_session(app: Flask, settings: Settings) -> None:
    app.config.update(
        SESSION_COOKIE_NAME="muster_session",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.is_https,
        SESSION_REFRESH_EACH_REQUEST=False,
        SESSION_PROTECTION=None,  # It would mark a phone's session as stale whenever the network changes.
        PERMANENT_SESSION_LIFETIME=LONGEST_LIFETIME,
        WTF_CSRF_CHECK_DEFAULT=False,  # The gate checks, after it has set the size limit and found the actor.
        WTF_CSRF_TIME_LIMIT=None,
        WTF_CSRF_SSL_STRICT=False,  # It compares with the Host header, which a proxy may rewrite.
    )
    csrf.init_app(app)
    flask_login.LoginManager(app, add_context_processor=False).user_loader(_browser_with)


def current_login() -> Login | None:
    return getattr(flask_login.current_user, "login", None)


def start_session(token: str) -> None:
    session.permanent = True
    for leftover in ("challenge", "acting_as"):
        session.pop(leftover, None)
    flask_login.login_user(Browser(token))


def end_session() -> None:
    flask_login.logout_user()
    session.clear()


def _browser_with(token: str) -> Browser | None:
    login = login_with_token(token)
    return Browser(token, login) if login else None
