from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.models import Event, TimeSlot
from app.events.sections import sections
from app.people.schemas import Order
from app.shifts import board, overview
from app.shifts.models import Shift
from app.shifts.schemas import BoardFilter, CrewBoardFilter
from app.web.door import Pages
from app.web.organiser.shared import EVENT
from app.web.organiser.timeline import Axis, rows_of

pages = Pages("board", f"{EVENT}/board", ORGANISATION)


@pages.get("", Permission.READ_ROTA)
def index(actor: Actor, event: Event, query: BoardFilter) -> ResponseReturnValue:
    days = board.days_of(actor, event)
    day = board.day_to_show(event, days, query.day)
    scope = board.scope_of(actor, event, day, query)
    found = board.by_section(scope)
    axis = Axis.around(day, found.shifts)
    return render_template(
        "organiser/board/sections.html",
        days=days,
        day=day.date,
        query=query,
        axis=axis,
        board=found,
        rows=rows_of(found.shifts, axis),
        hours=[hour for hour in overview.coverage(event, *scope) if axis.hour_at(hour.starts)],
        sections=sections.readable(actor, sections.in_family(event)),
    )


@pages.get("/people", Permission.READ)
def people(actor: Actor, event: Event, query: CrewBoardFilter) -> ResponseReturnValue:
    days = board.days_of(actor, event)
    day = board.day_to_show(event, days, query.day)
    page = board.by_person(event, day, query)
    shown: list[Shift | TimeSlot] = [place.shift for each in page.items for place in each.assignments]
    shown += [slot for each in page.items for slot in each.offered]
    return render_template(
        "organiser/board/people.html",
        days=days,
        day=day.date,
        query=query,
        page=page,
        axis=Axis.around(day, shown),
        orders=(Order.MOST_HOURS, Order.FEWEST_HOURS),
    )
