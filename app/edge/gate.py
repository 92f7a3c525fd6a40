"""The way in for every route: who is asking (401), about what (404), may they (403), and only then the input (422)."""

import inspect
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, wraps
from typing import Any, TypedDict, TypeVar, Unpack

from flask import Blueprint, g, request
from flask.typing import ResponseReturnValue

from app.accounts.mfa import require_mfa_if_due
from app.core.actor import Actor
from app.core.db import writing
from app.core.errors import NotAllowed, NotFound, NotSignedIn
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.storage import Download
from app.door.devices import require_own_door
from app.edge.headers import as_attachment
from app.edge.incoming import query_values, read_body, stranger, uploaded_file
from app.edge.lookups import Lookups, part_of, resolve, tenant_of
from app.organisations.organisations import require_writable

View = Callable[..., Any]
V = TypeVar("V", bound=View)

# These go by address, so that a route which is added under one of them is covered without a word.
_IN_PERSON = ("/api/v1/auth/", "/api/v1/me", "/api/v1/admin/impersonate/", "/account")
_BEFORE_MFA = ("/api/v1/auth/mfa/setup/", "/api/v1/auth/mfa/status", "/api/v1/auth/logout", "/account/two-step")


class Access(StrEnum):
    """Who may use a route that no permission within an organisation describes."""

    PUBLIC = "anyone"
    SIGNED_IN = "any signed-in user"
    USER_OR_KEY = "any signed-in user or API key"
    USER_KEY_OR_DEVICE = "whoever may check people in at the event in the body"
    KEY_OR_DEVICE = "any API key or pretixSCAN device"
    DEVICE = "a pretixSCAN device"
    PLATFORM_ROLE = "a platform admin or a support agent"
    SUPER_ADMIN = "a platform admin"


class Options(TypedDict, total=False):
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

    @cached_property
    def pattern(self) -> str:
        """The rule without its converters."""
        return re.sub(r"<\w+:", "<", self.rule)

    @property
    def name(self) -> str:
        return self.view.__name__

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
    def call(self, route: Route, arguments: dict[str, Any]) -> ResponseReturnValue | Download: ...

    def check_permission(self, actor: Actor, permission: Permission, found: Mapping[str, Any]) -> None:
        actor.require(permission, found["org"].id, part_of(found))
        require_own_door(actor, found.get("event"))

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
            def admitted(**ids: str) -> ResponseReturnValue:
                return self._serve(g.actor, route, ids)

            limited: View = admitted
            for limit in options.get("limits", ()):
                limited = limit(limited)

            def entry(**ids: str) -> ResponseReturnValue:
                self._admit(route)  # First, because some limits count by account.
                response: ResponseReturnValue = limited(**ids)
                return response

            entry.route = route  # type: ignore[attr-defined]  # For the sweeps over the URL map.
            self.blueprint.add_url_rule(route.rule, route.name, entry, methods=methods)
            self.routes.append(route)
            return view

        return declare

    def _admit(self, route: Route) -> None:
        if _is_write():
            read_body(takes_file=route.takes_file)  # Before any transaction: a slow sender must hold no lock.
        actor = g.actor = self.identify(stranger())
        if route.access is not Access.PUBLIC and not actor.is_identified:
            raise NotSignedIn
        if _is_write():
            self.check_not_forged()
        if route.rule.startswith(_IN_PERSON):
            actor.require_no_impersonation()
        if route.access is not Access.PUBLIC and not route.rule.startswith(_BEFORE_MFA):
            require_mfa_if_due(actor)

    def _serve(self, actor: Actor, route: Route, ids: Mapping[str, str]) -> ResponseReturnValue:
        _check_audience(actor, route.access)
        with writing() if _is_write() and not route.options.get("workflow") else nullcontext():
            found = resolve(actor, route.pattern, ids, route.options.get("lookups", self._lookups))
            if isinstance(route.access, Permission):
                self.check_permission(actor, route.access, found)
            if _is_write() and (tenant := tenant_of(found)):
                require_writable(tenant)
            g.found = found
            reply = self.call(route, _arguments(route, {"actor": actor, **found}))
            return as_attachment(reply) if isinstance(reply, Download) else reply


def _is_write() -> bool:
    return request.method not in ("GET", "HEAD")


def check_access(actor: Actor, access: Access) -> None:
    """For a public route of which only a part is."""
    if not actor.is_identified:
        raise NotSignedIn
    require_mfa_if_due(actor)
    _check_audience(actor, access)


def _check_audience(actor: Actor, access: Access | Permission) -> None:
    if access is Access.SUPER_ADMIN:
        actor.require_super_admin()
    elif access is Access.PLATFORM_ROLE:
        actor.require_platform_role()
    elif access is Access.USER_OR_KEY and actor.device:
        raise NotFound
    elif access is Access.SIGNED_IN and actor.device:
        raise NotAllowed(_("A device can only work the door."))
    elif access is Access.DEVICE and not actor.device:
        raise NotAllowed(_("This is for a paired device."))
    elif access is Access.SIGNED_IN and actor.api_key_id:
        raise NotAllowed(_("This is for users. An API key has no account."))


def _arguments(route: Route, known: dict[str, Any]) -> dict[str, Any]:
    arguments = {name: value for name, value in known.items() if name in route.parameters}
    if "query" in route.parameters:
        arguments["query"] = route.parameters["query"].parse(query_values())
    if "upload" in route.parameters:
        arguments["upload"] = uploaded_file()
    return arguments
