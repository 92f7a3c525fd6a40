"""Someone's own consents and requests: one page, in the portal and behind both kinds of link."""

from flask import g, render_template, request, url_for
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.storage import Download
from app.edge import limits, lookups
from app.edge.gate import Access
from app.edge.incoming import stranger
from app.people.models import ConsentRecord
from app.privacy import consents, own, requests
from app.privacy.letters import standing_of
from app.privacy.models import DataSubjectRequest
from app.privacy.own import Myself
from app.privacy.schemas import OwnRequestInput
from app.web.door import Pages, go_to


def _own_pages(name: str, rule: str, access: Access, found_by: lookups.Lookups, *, way_up: str) -> Pages:
    pages, layout = Pages(name, f"{rule}/privacy", found_by), "public" if access is Access.PUBLIC else "portal"
    tokens = [each for each in lookups.variables_of(rule) if each != "event"]

    def address(endpoint: str, **ids: str) -> str:
        return url_for(endpoint, **{each: g.found[each] for each in tokens} | ids)  # type: ignore[arg-type]

    @pages.get("", access)
    def index() -> ResponseReturnValue:
        return render_template(
            "public/privacy.html", layout=layout, address=address, way_up=address(way_up), standing_of=standing_of
        )

    @pages.post("/consents/<consent>/withdraw", access)
    def withdraw(actor: Actor, myself: Myself, consent: ConsentRecord) -> ResponseReturnValue:
        consents.withdraw(myself.acting(actor), consent)
        return go_to(address(".index"), _("The consent is withdrawn."))

    @pages.post("/requests", access, limits=limits.DATA_REQUEST)
    def ask(actor: Actor, myself: Myself) -> ResponseReturnValue:
        asked, is_new = myself.ask(actor, OwnRequestInput.parse(request.form.to_dict()))
        is_mailed_again = not (is_new or asked.confirmed_at)
        return go_to(
            address(".index"), _("It is on its way to %(email)s.", email=asked.email) if is_mailed_again else None
        )

    @pages.post("/requests/<data_request>/cancel", access, limits=limits.DATA_REQUEST)
    def cancel(actor: Actor, myself: Myself, data_request: DataSubjectRequest) -> ResponseReturnValue:
        myself.take_back(actor, data_request)
        return go_to(address(".index"), _("The request is cancelled."))

    @pages.get("/requests/<data_request>/download", access, limits=limits.DATA_REQUEST)
    def download(actor: Actor, myself: Myself, data_request: DataSubjectRequest) -> Download:
        return myself.download(actor, data_request)

    return pages


mailed = Pages("data_request", "/data-requests/<request_token>", lookups.MAILED_REQUEST)


@mailed.get("", Access.PUBLIC)
def show(data_request: DataSubjectRequest) -> ResponseReturnValue:
    heading, text = standing_of(data_request)
    return render_template("public/data_request.html", heading=heading, text=text)


@mailed.post("/confirm", Access.PUBLIC, limits=limits.DATA_REQUEST)
def confirm(data_request: DataSubjectRequest, request_token: str) -> ResponseReturnValue:
    own.confirm(stranger(), data_request)
    return go_to(url_for(".show", request_token=request_token))


@mailed.post("/cancel", Access.PUBLIC, limits=limits.DATA_REQUEST)
def cancel(data_request: DataSubjectRequest, request_token: str) -> ResponseReturnValue:
    requests.cancel(stranger(), data_request)
    return go_to(url_for(".show", request_token=request_token))


@mailed.get("/download", Access.PUBLIC, limits=limits.DATA_REQUEST)
def download(data_request: DataSubjectRequest) -> Download:
    return requests.download(stranger(), data_request)


PAGES = [
    _own_pages("portal_privacy", "/portal/events/<event>", Access.SIGNED_IN, lookups.PORTAL, way_up="portal.home"),
    _own_pages("link_privacy", "/p/<portal_token>", Access.PUBLIC, lookups.TOKEN_PORTAL, way_up="token_portal.home"),
    _own_pages("buyer_privacy", "/tickets/<manage_token>", Access.PUBLIC, lookups.SELF_SERVICE, way_up="tickets.show"),
    mailed,
]
