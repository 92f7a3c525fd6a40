"""A buyer's own page: their tickets, an offer to take, and cancelling."""

from flask import render_template, url_for
from flask.typing import ResponseReturnValue

from app.edge import limits
from app.edge.gate import Access
from app.edge.incoming import stranger
from app.edge.lookups import SELF_SERVICE
from app.registrations import registrations, self_service
from app.registrations.letters import standing_of
from app.registrations.models import Registration, Ticket
from app.web.door import Pages, go_to
from app.web.forms import Form
from app.web.qr_codes import qr_image

pages = Pages("tickets", "/tickets/<manage_token>", SELF_SERVICE)


@pages.get("", Access.PUBLIC)
def show(registration: Registration) -> ResponseReturnValue:
    heading, text = standing_of(registration)
    return render_template("public/tickets.html", heading=heading, text=text, organiser=registration.event.organisation)


@pages.get("/<ticket>/pass.svg", Access.PUBLIC)
def pass_image(ticket: Ticket) -> ResponseReturnValue:
    return qr_image(self_service.pass_secret(ticket))


@pages.post("/accept", Access.PUBLIC, limits=limits.SPENT_LINK)
def accept(registration: Registration, manage_token: str) -> ResponseReturnValue:
    registrations.accept_offer(stranger(), registration)
    return go_to(url_for(".show", manage_token=manage_token))


@pages.form("/cancel", Access.PUBLIC, limits=limits.SPENT_LINK)
def cancel(registration: Registration, manage_token: str) -> ResponseReturnValue:
    form = Form()
    if form.is_submitted():
        with form.catching():
            registrations.cancel(stranger(), registration)
            return go_to(url_for(".show", manage_token=manage_token))
    return form.render("public/cancel_tickets.html", organiser=registration.event.organisation)
