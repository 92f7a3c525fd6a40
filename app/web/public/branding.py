"""Logos, and an event's colour. The colour is a style sheet because the CSP allows no inline style."""

import re

from flask import Response, send_from_directory
from flask.typing import ResponseReturnValue

from app.core import storage
from app.core.colours import ink_on
from app.core.errors import NotFound
from app.core.ids import is_id
from app.edge.gate import Access
from app.edge.lookups import PUBLIC
from app.organisations.logos import LOGOS
from app.web.door import Pages

pages = Pages("branding", "", PUBLIC)

A_YEAR = 365 * 24 * 3600


@pages.get("/logos/<filename>", Access.PUBLIC)
def logo(filename: str) -> ResponseReturnValue:
    stem, _dot, suffix = filename.partition(".")
    if not (is_id(stem) and suffix.isalpha()):
        raise NotFound
    return send_from_directory(storage.folder(LOGOS), filename, max_age=A_YEAR)  # A new logo gets a new name.


@pages.get("/colours/<colour>.css", Access.PUBLIC)
def colour(colour: str) -> ResponseReturnValue:
    if not re.fullmatch(r"[0-9A-Fa-f]{6}", colour):
        raise NotFound
    rules = f":root {{ --event-colour: #{colour}; --event-ink: {ink_on(colour)}; }}"
    return Response(rules, mimetype="text/css", headers={"Cache-Control": f"max-age={A_YEAR}"})
