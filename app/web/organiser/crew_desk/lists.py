from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import page_among
from app.core.storage import Download
from app.crew_desk.rosters import rosters_of
from app.crew_desk.schemas import RosterFilter
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.events.sections import sections
from app.sheets import exports
from app.shifts.hours import HoursFilter, HoursOrder, figures_of, with_persons
from app.web.door import Pages
from app.web.organiser.shared import EVENT

pages = Pages("crew_lists", f"{EVENT}/crew-desk", ORGANISATION)


@pages.get("/rosters", Permission.READ_ROTA)
def rosters(actor: Actor, event: Event, query: RosterFilter) -> ResponseReturnValue:
    return render_template(
        "organiser/crew_desk/rosters.html",
        rosters=rosters_of(actor, event, query),
        query=query,
        sections=sections.readable(actor, sections.in_family(event)),
    )


@pages.get("/hours", Permission.READ_ROTA)
def hours(actor: Actor, event: Event, query: HoursFilter) -> ResponseReturnValue:
    everyone = figures_of(actor, event, query)
    return render_template(
        "organiser/crew_desk/hours.html",
        everyone=everyone,
        page=page_among(everyone, query).converted(with_persons),
        query=query,
        orders=HoursOrder,
        sections=sections.readable(actor, sections.in_family(event)),
    )


@pages.get("/hours/export", Permission.READ_ROTA)
def export_hours(actor: Actor, event: Event, query: exports.HoursExport) -> Download:
    return exports.export_hours(actor, event, query)
