"""How a page's view is called, and where it sends the browser afterwards."""

import re
from collections.abc import Callable
from typing import Any, Unpack

from flask import Response, flash, redirect, request, session
from flask.typing import ResponseReturnValue

from app.accounts.impersonation import NoSession
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Paging
from app.core.storage import Download
from app.edge.gate import Access, Door, Options, Route, V
from app.edge.incoming import is_htmx
from app.organisations.actors import actor_for, impersonated_by
from app.web.session import csrf, current_login

_WAYS_OUT = ("auth.sign_out", "admin_users.stop_impersonating")


class Pages(Door):
    def form(self, rule: str, access: Access | Permission, **options: Unpack[Options]) -> Callable[[V], V]:
        """A page that shows a form and also receives it."""
        return self.route(("GET", "POST"), rule, access, options)

    def identify(self, visitor: Actor) -> Actor:
        login = current_login()
        if login is None:
            session.pop("acting_as", None)
            return visitor
        actor = actor_for(login.user, visitor, login_id=login.id)
        if "acting_as" not in session:
            return actor
        try:
            return impersonated_by(actor, session["acting_as"]["id"])
        except NoSession:
            del session["acting_as"]
            if request.endpoint in _WAYS_OUT:
                return actor
            raise  # The page was meant for the other user, so it must not quietly go ahead as the admin.

    def check_not_forged(self) -> None:
        csrf.protect()

    def call(self, route: Route, arguments: dict[str, Any]) -> ResponseReturnValue | Download:
        if isinstance(query := arguments.get("query"), Paging):
            query.stay_in_range()
        response: ResponseReturnValue | Download = route.view(**arguments)
        return response


def go_to(url: str, message: str | None = None) -> ResponseReturnValue:
    """Show this address next; from the side panel, in the panel."""
    if message:
        flash(message, "success")
    return redirect(url, 303)


def go_back(message: str | None = None) -> ResponseReturnValue:
    """Return to the page, or the panel, on which a button was pressed."""
    return go_to(local_path(request.form.get("back")) or "/", message)


def done(url: str, message: str) -> ResponseReturnValue:
    """Finish with a form. From the side panel that means the list behind it, with its filters as they were."""
    if not is_htmx():
        return go_to(url, message)
    flash(message, "success")
    return Response(status=204, headers={"HX-Refresh": "true"})


def go_to_page(url: str, message: str | None) -> ResponseReturnValue:
    """Finish with a form after which the page behind the side panel may be gone."""
    redirected = go_to(url, message)
    return Response(status=204, headers={"HX-Redirect": url}) if is_htmx() else redirected


def local_path(path: str | None) -> str | None:
    """The path, if it can only lead to this site: browsers read //host and /\\host as another one."""
    return path if path and re.fullmatch(r"/(?!/)[!-\[\]-~]*", path) else None
