"""The list, create, update and delete routes of a plain resource."""

from typing import Any

from flask import g

from app.api.door import Forcing, api
from app.audit.log import kind_of
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.outputs import Output
from app.core.permissions import Permission
from app.edge.gate import View
from app.edge.lookups import variables_of
from app.resources import Resource


def serve(resource: Resource[Any, Any], rule: str, output: type[Output], *, with_list: bool = True) -> None:
    kind, parent = kind_of(resource.model), variables_of(rule)[-1]
    # Named as types for the annotations below, which is where the door and the OpenAPI document look.
    Body: Any = resource.input
    Reply: Any = output

    def index() -> list[Reply]:
        return output.each(resource.all(g.found[parent]))

    def create(actor: Actor, body: Body) -> Reply:
        return output.of(resource.create(actor, g.found[parent], body))

    def update(actor: Actor, body: Changes[Body], query: Forcing) -> Reply:
        return output.of(resource.update(actor, g.found[parent], g.found[kind], body, force=query.force))

    def delete(actor: Actor, query: Forcing) -> None:
        resource.delete(actor, g.found[kind], force=query.force)

    def named(view: View, name: str) -> View:
        view.__name__, view.__module__ = name, output.__module__
        return view

    if with_list:
        api.get(rule, Permission.READ)(named(index, f"list_{resource.model.__tablename__}"))
    api.post(rule, resource.permission, status=201)(named(create, f"create_{kind}"))
    api.put(f"{rule}/<{kind}>", resource.permission)(named(update, f"update_{kind}"))
    api.delete(f"{rule}/<{kind}>", resource.permission)(named(delete, f"delete_{kind}"))
