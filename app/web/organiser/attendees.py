"""The attendees of an event: the list, and one registration in the side panel."""

from flask import flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _, ngettext
from app.core.permissions import Permission
from app.core.storage import Download
from app.edge import limits
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.payments.finding import payments_of
from app.registrations import registrations
from app.registrations.models import PaymentStatus, Registration, RegistrationStatus, Wait
from app.registrations.products import addons, ticket_types
from app.sales import handling, listing
from app.sales.listing import AttendeeFilter
from app.sales.questions import AttendeeAnswers
from app.sheets.attendee_exports import AttendeeExport, export_attendees, export_payments
from app.web.door import Pages, go_back
from app.web.forms import choices_of, named
from app.web.organiser.shared import EVENT, confirm_deletion

pages = Pages("attendees", f"{EVENT}/attendees", ORGANISATION)


@pages.get("", Permission.READ)
def index(event: Event, query: AttendeeFilter) -> ResponseReturnValue:
    return render_template(
        "organiser/attendees/index.html",
        page=listing.list_attendees(event, query),
        query=query,
        needs=listing.count_needs(event),
        selects={
            "status": (_("Status"), choices_of(RegistrationStatus)),
            "waits_for": (_("Waits for"), choices_of(Wait)),
            "payment_status": (_("Payment"), choices_of(PaymentStatus)),
            "ticket_type_id": (_("Ticket type"), named(ticket_types.all(event))),
            "addon_id": (_("Add-on"), named(addons.all(event))),
        },
        switches={
            "needs_payment": _("Still has to pay"),
            "needs_refund": _("Needs a refund"),
            "has_payment_to_review": _("Has a payment to review"),
        },
        sorts=listing.Sort,
    )


@pages.get("/export", Permission.READ)
def export(actor: Actor, event: Event, query: AttendeeExport) -> Download:
    return export_attendees(actor, event, query)


@pages.get("/payments/export", Permission.SELL)
def payments_export(actor: Actor, event: Event, query: AttendeeExport) -> Download:
    return export_payments(actor, event, query)


@pages.post("/approve", Permission.SELL)
def approve_all(actor: Actor, event: Event) -> ResponseReturnValue:
    picked = handling.RegistrationIds.parse({"registration_ids": request.form.getlist("ids")})
    result = handling.approve_all(actor, event, picked)
    if result.skipped:
        flash(_("Skipped %(count)s that no longer waited for approval.", count=result.skipped), "info")
    return go_back(ngettext("Approved %(num)s registration.", "Approved %(num)s registrations.", result.approved))


@pages.get("/<registration>", Permission.READ)
def show(actor: Actor, event: Event, registration: Registration) -> ResponseReturnValue:
    answers = AttendeeAnswers(actor, event).of(registration.tickets)
    payments = payments_of([registration])[registration.id]
    return render_template("organiser/attendees/show.html", answers=answers, payments=payments)


@pages.post("/<registration>/approve", Permission.SELL)
def approve(actor: Actor, registration: Registration) -> ResponseReturnValue:
    registrations.approve(actor, registration)
    return go_back(_("Approved %(name)s.", name=registration.person.full_name))


@pages.post("/<registration>/mail-link", Permission.SELL, limits=limits.RESENT_MAIL)
def mail_link(actor: Actor, registration: Registration) -> ResponseReturnValue:
    handling.mail_link(actor, registration)
    return go_back(_("Mailed the link to %(email)s.", email=registration.email))


@pages.form("/<registration>/delete", Permission.SELL)
def delete(actor: Actor, registration: Registration) -> ResponseReturnValue:
    return confirm_deletion(
        _("registration %(code)s of %(name)s", code=registration.code, name=registration.person.full_name),
        _(
            "This is for one that was made by mistake. Its tickets and people go too, and its places come free. "
            "If it still stood, the buyer is told by mail."
        ),
        lambda _force: registrations.delete_registration(actor, registration),
        url_for(".index"),
    )
