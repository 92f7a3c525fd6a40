from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.storage import Download
from app.crew_desk import badges
from app.crew_desk.schemas import AttendeeBadges, CrewBadges
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.organisations.models import Organisation
from app.organisations.resources import companies, crowd_types
from app.people.crowd_lists.lists import crowd_lists
from app.registrations.products import ticket_types
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("badges", f"{EVENT}/badges", ORGANISATION)


@pages.get("", Permission.MANAGE_PEOPLE)
def crew(actor: Actor, org: Organisation, event: Event, query: CrewBadges) -> ResponseReturnValue:
    selects = {
        "crowd_type_id": (_("All crowd types"), crowd_types.for_crew(org)),
        "company_id": (_("All companies"), companies.all(org)),
        "crowd_list_id": (_("All lists"), crowd_lists.all(event)),
    }
    return _page(actor, event, query, selects, ".crew_pdf")


@pages.get("/crew.pdf", Permission.MANAGE_PEOPLE)
def crew_pdf(actor: Actor, event: Event, query: CrewBadges) -> Download:
    return badges.badges_pdf(actor, event, query)


@pages.get("/attendees", Permission.MANAGE_PEOPLE)
def attendees(actor: Actor, event: Event, query: AttendeeBadges) -> ResponseReturnValue:
    selects = {"ticket_type_id": (_("All ticket types"), ticket_types.all(event))}
    return _page(actor, event, query, selects, ".attendees_pdf")


@pages.get("/attendees.pdf", Permission.MANAGE_PEOPLE)
def attendees_pdf(actor: Actor, event: Event, query: AttendeeBadges) -> Download:
    return badges.badges_pdf(actor, event, query)


def _page(actor: Actor, event: Event, query: CrewBadges | AttendeeBadges, selects: object, pdf: str) -> str:
    run = badges.print_run(actor, event, query)
    return render_template(
        "organiser/crew_desk/badges.html", run=run, per_file=badges.PER_FILE, selects=selects, pdf=pdf
    )
