from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.events import list_events
from app.organisations.models import Organisation
from app.people.models import ConsentRecord
from app.privacy import consents
from app.privacy.schemas import ConsentFilter
from app.web.door import Pages, go_back
from app.web.organiser.shared import ORG

pages = Pages("privacy_consents", f"{ORG}/privacy/consents", ORGANISATION)


@pages.get("", Permission.MANAGE_PRIVACY)
def index(actor: Actor, org: Organisation, query: ConsentFilter) -> ResponseReturnValue:
    return render_template(
        "organiser/privacy/consents.html",
        page=consents.list_consents(actor, org, query),
        is_filtered=bool(query.given(without=("page", "per_page"))),
        events=list_events(actor, org),
    )


@pages.post("/<consent>/withdraw", Permission.MANAGE_PRIVACY)
def withdraw(actor: Actor, consent: ConsentRecord) -> ResponseReturnValue:
    consents.withdraw(actor, consent)
    return go_back(_("The consent is withdrawn."))
