"""A buyer's way to SumUp's page, and back."""

from flask import flash, render_template, session, url_for
from flask.typing import ResponseReturnValue

from app.core.errors import Refused
from app.edge import limits
from app.edge.gate import Access
from app.edge.incoming import stranger
from app.edge.lookups import PAYING
from app.payments import online
from app.payments.models import PaymentAttempt
from app.payments.verifying import verify
from app.registrations.models import Registration
from app.web.door import Pages, go_to

pages = Pages("paying", "", PAYING)


@pages.post("/tickets/<manage_token>/pay", Access.PUBLIC, workflow=True, limits=limits.PAY)
def start(registration: Registration) -> ResponseReturnValue:
    try:
        online.checkout_for_buyer(stranger(), registration)
    except Refused as refusal:
        if registration.due_cents:  # Otherwise it turned out to be paid.
            flash(refusal.message, "danger")
        return go_to(registration.manage_path)
    session["paying"] = registration.manage_token_hash
    return go_to(url_for("paying.leave", manage_token=registration.manage_token))


@pages.get("/tickets/<manage_token>/checkout", Access.PUBLIC)
def leave(registration: Registration) -> ResponseReturnValue:
    """A page in between, because the content security policy lets no form be redirected to another site."""
    url = online.open_checkout_url(registration)
    return render_template("public/to_checkout.html", checkout_url=url, organiser=registration.event.organisation)


@pages.get("/paid/<way_back>", Access.PUBLIC, limits=limits.PAY)
def back(attempt: PaymentAttempt, registration: Registration) -> ResponseReturnValue:
    """SumUp knows this address, and so does whoever paid. Only the browser that had the buyer's link gets it back."""
    verify(attempt)
    if session.get("paying") == registration.manage_token_hash:
        return go_to(registration.manage_path)
    return render_template("public/paid.html", organiser=registration.event.organisation)
