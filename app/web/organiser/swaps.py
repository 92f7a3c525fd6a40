from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.shifts.swaps import finding, swapping
from app.shifts.swaps.models import Swap, SwapStatus
from app.shifts.swaps.schemas import SwapFilter
from app.web.door import Pages, go_back
from app.web.organiser.shared import EVENT

pages = Pages("swaps", f"{EVENT}/swaps", ORGANISATION)


@pages.get("", Permission.READ_ROTA)
def index(actor: Actor, event: Event, query: SwapFilter) -> ResponseReturnValue:
    page = finding.list_swaps(actor, event, query)
    return render_template("organiser/assignments/swaps.html", page=page, query=query, statuses=SwapStatus)


@pages.post("/<swap>/approve", Permission.ASSIGN)
def approve(actor: Actor, swap: Swap) -> ResponseReturnValue:
    swapping.approve(actor, swap)
    return go_back(_("The swap is approved. Both of them are told."))


@pages.post("/<swap>/reject", Permission.ASSIGN)
def reject(actor: Actor, swap: Swap) -> ResponseReturnValue:
    swapping.reject(actor, swap)
    return go_back(_("The swap is rejected. Both of them are told."))
