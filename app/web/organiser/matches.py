"""The queue of suggested accounts, and one person's link to theirs."""

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _, ngettext
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.organisations.models import Organisation
from app.people.identity import reviewing
from app.people.identity.models import Confidence, IdentityMatch, MatchStatus
from app.people.identity.schemas import LinkInput, MatchFilter, MatchIds
from app.people.models import Person
from app.people.schemas import NameSearch
from app.web.door import Pages, go_back, go_to
from app.web.organiser.shared import ORG

pages = Pages("matches", ORG, ORGANISATION)

MATCH = "/matches/<identity_match>"
ACCOUNT = "/events/<event>/people/<person>/account"


@pages.get("/matches", Permission.READ)
def index(org: Organisation, query: MatchFilter) -> ResponseReturnValue:
    page = reviewing.list_matches(org, query)
    return render_template(
        "organiser/matches/index.html",
        page=page,
        query=query,
        records=reviewing.records_of_accounts(page.items),
        statuses=MatchStatus,
        confidences=Confidence,
    )


@pages.get("/events/<event>/matches", Permission.READ)
def of_event(org: Organisation, event: Event, query: MatchFilter) -> ResponseReturnValue:
    return index(org, query.model_copy(update={"event_id": event.id}))


@pages.post(f"{MATCH}/confirm", Permission.MANAGE_PEOPLE)
def confirm(actor: Actor, identity_match: IdentityMatch) -> ResponseReturnValue:
    return go_back(_linked(reviewing.confirm(actor, identity_match)))


@pages.post("/matches/confirm", Permission.MANAGE_PEOPLE)
def confirm_all(actor: Actor, org: Organisation) -> ResponseReturnValue:
    result = reviewing.confirm_all(actor, org, MatchIds.parse({"match_ids": request.form.getlist("ids")}).match_ids)
    message = ngettext("Linked %(num)s person.", "Linked %(num)s people.", result.confirmed)
    reason = _("Skipped %(count)s: linked already, or the account is at that event already.", count=len(result.errors))
    return go_back(f"{message} {reason}" if result.errors else message)


@pages.post(f"{MATCH}/dismiss", Permission.MANAGE_PEOPLE)
def dismiss(actor: Actor, identity_match: IdentityMatch) -> ResponseReturnValue:
    reviewing.dismiss(actor, identity_match)
    return go_back(_("This account will not be suggested for %(name)s again.", name=identity_match.person.full_name))


@pages.post(f"{MATCH}/revert", Permission.MANAGE_PEOPLE)
def revert(actor: Actor, identity_match: IdentityMatch) -> ResponseReturnValue:
    return go_back(_unlinked(reviewing.revert(actor, identity_match).person))


@pages.get(ACCOUNT, Permission.MANAGE_PEOPLE)
def account(person: Person, query: NameSearch) -> ResponseReturnValue:
    return render_template(
        "organiser/matches/account.html",
        search=query.search,
        accounts=[] if person.user_id else reviewing.linkable_accounts(person.organisation_id, query.search),
    )


@pages.post(f"{ACCOUNT}/link", Permission.MANAGE_PEOPLE)
def link(actor: Actor, person: Person) -> ResponseReturnValue:
    match = reviewing.link_by_hand(actor, person, LinkInput.parse(request.form.to_dict()).user_id)
    return go_to(url_for("people.show", person=person.id), _linked(match))


@pages.post(f"{ACCOUNT}/unlink", Permission.MANAGE_PEOPLE)
def unlink(actor: Actor, person: Person) -> ResponseReturnValue:
    return go_to(url_for("people.show", person=person.id), _unlinked(reviewing.unlink_person(actor, person)))


def _linked(match: IdentityMatch) -> str:
    return _("Linked %(name)s to %(email)s.", name=match.person.full_name, email=match.matched_user.email)


def _unlinked(person: Person) -> str:
    return _("%(name)s is no longer linked to an account.", name=person.full_name)
