"""The OpenAPI document, the page that shows it, and the health check. None of them has the API's envelope."""

from typing import Any

from flask import jsonify, render_template, request
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from app.api.door import PREFIX, Api
from app.api.openapi import document
from app.core.db import db
from app.edge.gate import Access, Route
from app.monitoring import base_url


class Plain(Api):
    def call(self, route: Route, arguments: dict[str, Any]) -> ResponseReturnValue:
        response: ResponseReturnValue = route.view(**arguments)
        return response


door = Plain("docs", "", {})


@door.get(f"{PREFIX}/openapi.json", Access.PUBLIC)
def openapi() -> ResponseReturnValue:
    return jsonify(document())


@door.get("/api/docs", Access.PUBLIC)
def page() -> ResponseReturnValue:
    return render_template("api/docs.html")


@door.get("/up", Access.PUBLIC)
def up() -> ResponseReturnValue:
    db.session.execute(select(1))
    challenge, forwarded_for = (request.headers.get(name, "") for name in (base_url.HEADER, "X-Forwarded-For"))
    return jsonify(status="up", **base_url.answer_to(challenge, forwarded_for))
