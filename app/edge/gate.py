"""The way in for every route: who is asking (401), about what (404), may they (403), and only then the input (422)."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, wraps
from typing import Any, TypedDict, TypeVar, Unpack

from flask import Blueprint, g, request
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.db import writing
from app.core.errors import NotSignedIn
from app.core.permissions import Permission
from app.edge.incoming import query_values, read_body, stranger, uploaded_file
from app.edge.lookups import Lookups, resolve

View = Callable[..., Any]
V = TypeVar("V", bound=View)

SAFE_METHODS = ("GET", "HEAD")


class Access(StrEnum):
    """Who may use a route that no permission within an organisation describes."""

    PUBLIC = "anyone"
    SIGNED_IN = "any signed-in user"
    SUPER_ADMIN = "a platform admin"


class Options(TypedDict, total=False):
    name: str  # The endpoint, where it is not the view's own name.
    status: int  # Of a successful API reply.
    workflow: bool  # The view has a slow step, so it opens its own short writes.
    takes_file: bool  # The larger size limit applies. A view with an `upload` parameter need not say so.
    limits: Sequence[Callable[[View], View]]
    lookups: Lookups


@dataclass(frozen=True)
class Route:
    methods: tuple[str, ...]
    rule: str
    access: Access | Permission
    view: View
    options: Options

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """What the view asks for, by name: `actor`, `query`, `upload`, things in the URL, and on the API `body`."""
        return {name: parameter.annotation for name, parameter in inspect.signature(self.view).parameters.items()}

    @property
    def name(self) -> str:
        return self.options.get("name", self.view.__name__)

    @property
    def takes_file(self) -> bool:
        return self.options.get("takes_file", "upload" in self.parameters)


class Door(ABC):
    """A blueprint on which no route can be declared without saying who may use it."""

    def __init__(self, name: str, prefix: str, lookups: Lookups) -> None:
        self.blueprint = Blueprint(name, __name__)
        self._prefix = prefix
        self.routes: list[Route] = []
        self._lookups = lookups

    @abstractmethod
    def identify(self, visitor: Actor) -> Actor:
        """The actor behind this request's credentials; without any, the visitor."""

    @abstractmethod
    def check_not_forged(self) -> None:
        """Refuse a write that another site made the browser send."""

    @abstractmethod
    def call(self, route: Route, arguments: dict[str, Any]) -> ResponseReturnValue: ...

    def get(self, rule: str, access: Access | Permission, **options: Unpack[Options]) -> Callable[[V], V]:
        return self.route(("GET",), rule, access, options)

    def post(self, rule: str, access: Access | Permission, **options: Unpack[Options]) -> Callable[[V], V]:
        return self.route(("POST",), rule, access, options)

    def route(
        self, methods: tuple[str, ...], rule: str, access: Access | Permission, options: Options
    ) -> Callable[[V], V]:
        def declare(view: V) -> V:
            route = Route(methods, self._prefix + rule, access, view, options)

            @wraps(view)
            def guarded(**ids: str) -> ResponseReturnValue:
                return self._serve(route, ids)

            entry: View = guarded
            for limit in options.get("limits", ()):
                entry = limit(entry)
            entry.route = route  # type: ignore[attr-defined]  # For the sweeps over the URL map.
            self.blueprint.add_url_rule(route.rule, route.name, entry, methods=methods)
            self.routes.append(route)
            return view

        return declare

    def _serve(self, route: Route, ids: Mapping[str, str]) -> ResponseReturnValue:
        is_write = request.method not in SAFE_METHODS
        if is_write:
            read_body(takes_file=route.takes_file)  # Before any transaction: a slow sender must hold no lock.
        actor = g.actor = self.identify(stranger())
        if route.access is not Access.PUBLIC and actor.is_anonymous:
            raise NotSignedIn
        if is_write:
            self.check_not_forged()
        with writing() if is_write and not route.options.get("workflow") else nullcontext():
            found = resolve(actor, route.rule, ids, route.options.get("lookups", self._lookups))
            if isinstance(route.access, Permission):
                actor.require(route.access, found["org"].id)
            elif route.access is Access.SUPER_ADMIN:
                actor.require_super_admin()
            g.found = found
            return self.call(route, _arguments(route, {"actor": actor, **found}))


def _arguments(route: Route, known: dict[str, Any]) -> dict[str, Any]:
    arguments = {name: value for name, value in known.items() if name in route.parameters}
    if "query" in route.parameters:
        arguments["query"] = route.parameters["query"].parse(query_values())
    if "upload" in route.parameters:
        arguments["upload"] = uploaded_file()
    return arguments
