from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.standing_links import StandingLink
from app.core.storage import Download
from app.edge import limits
from app.events.models import Event
from app.registrations.models import Registration
from app.sales import figures, handling
from app.sheets import attendee_exports
from app.sheets.attendee_exports import AttendeeExport


@api.get(f"{EVENT}/sales", Permission.READ)
def show_sales(event: Event) -> figures.Sales:
    """Stock, sales by day, and revenue by product and by payment method."""
    return figures.sales_of(event)


@api.get(f"{EVENT}/registrations/export", Permission.READ)
def export_registrations(actor: Actor, event: Event, query: AttendeeExport) -> Download:
    """A row for each ticket of the listed registrations, with the answers that the caller may read."""
    return attendee_exports.export_attendees(actor, event, query)


@api.get(f"{EVENT}/payments/export", Permission.SELL)
def export_payments(actor: Actor, event: Event, query: AttendeeExport) -> Download:
    """A row for each payment and each refund of the listed registrations."""
    return attendee_exports.export_payments(actor, event, query)


@api.post(f"{EVENT}/registrations/approve", Permission.SELL)
def approve_registrations(actor: Actor, event: Event, body: handling.RegistrationIds) -> handling.Approvals:
    return handling.approve_all(actor, event, body)


@api.get(f"{EVENT}/registrations/<registration>/link", Permission.SELL)
def show_buyer_link(registration: Registration) -> StandingLink:
    """Whoever has it can see, change, pay and cancel the registration."""
    return StandingLink(token=registration.manage_token, url=registration.manage_url)


@api.post(f"{EVENT}/registrations/<registration>/link/mail", Permission.SELL, limits=limits.RESENT_MAIL)
def mail_buyer_link(actor: Actor, registration: Registration) -> StandingLink:
    """Gives 422 `NO_EMAIL_ADDRESS` if the buyer has none."""
    handling.mail_link(actor, registration)
    return show_buyer_link(registration)
