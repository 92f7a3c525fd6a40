"""The language of a reply: a public form's, else the user's, else the browser's, else English."""

import flask_babel
from flask import Flask, g, has_request_context, request

from app.core.i18n import LANGUAGES, Catalogs


def init_language(app: Flask) -> None:
    flask_babel.Babel(app, locale_selector=_language).domain_instance = Catalogs()


def speak_as_asked(usual: str) -> None:
    """The language that `?locale=` names, else this one: for the rest of the request, its errors included."""
    asked = request.args.get("locale")
    g.language = asked if asked in LANGUAGES else usual
    flask_babel.refresh()


def _language() -> str:
    if not has_request_context():
        return "en"
    chosen: str | None = g.get("language") or (g.actor.locale if "actor" in g else None)
    return chosen or request.accept_languages.best_match(LANGUAGES) or "en"
