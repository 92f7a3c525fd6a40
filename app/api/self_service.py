"""A buyer's own registration. These routes take no notice of who is signed in."""

from app.api.door import api
from app.core.inputs import Changes
from app.core.storage import Upload
from app.edge import limits
from app.edge.gate import Access, Options
from app.edge.incoming import stranger
from app.edge.lookups import SELF_SERVICE
from app.forms.schemas import FieldChoice
from app.registrations import self_service
from app.registrations.models import Registration, Ticket
from app.registrations.schemas import HolderDetails, OwnChanges
from app.registrations.self_service import OwnRegistration
from app.sales.own_data import OwnData, own_data

OWN = "/public/self-service/<manage_token>"
_BY_LINK: Options = {"lookups": SELF_SERVICE, "limits": limits.SPENT_LINK}


@api.get(OWN, Access.PUBLIC, **_BY_LINK)
def show_own_registration(registration: Registration) -> OwnRegistration:
    """A ticket has a `secret`, for its QR code, once it is confirmed or to be paid at the door."""
    return self_service.own_view(registration)


@api.put(OWN, Access.PUBLIC, **_BY_LINK)
def correct_own_registration(registration: Registration, body: Changes[OwnChanges]) -> OwnRegistration:
    """The buyer's own details. Only an organiser changes the address."""
    self_service.correct(stranger(), registration, body)
    return show_own_registration(registration)


@api.put(f"{OWN}/tickets/<ticket>", Access.PUBLIC, **_BY_LINK)
def correct_own_ticket(ticket: Ticket, body: Changes[HolderDetails]) -> OwnRegistration:
    self_service.correct_ticket(stranger(), ticket, body)
    return show_own_registration(ticket.registration)


@api.post(f"{OWN}/tickets/<ticket>/files", Access.PUBLIC, lookups=SELF_SERVICE, limits=limits.PORTAL_UPLOAD)
def upload_own_answer(ticket: Ticket, upload: Upload, form: FieldChoice) -> OwnRegistration:
    """An order takes no files, so they come this way."""
    self_service.add_file(stranger(), ticket, form.field, upload)
    return show_own_registration(ticket.registration)


@api.post(f"{OWN}/accept", Access.PUBLIC, **_BY_LINK)
def accept_own_offer(registration: Registration) -> OwnRegistration:
    """Takes the places that the waiting list offered."""
    self_service.accept_offer(stranger(), registration)
    return show_own_registration(registration)


@api.post(f"{OWN}/cancel", Access.PUBLIC, **_BY_LINK)
def cancel_own_registration(registration: Registration) -> OwnRegistration:
    self_service.cancel(stranger(), registration)
    return show_own_registration(registration)


@api.get(f"{OWN}/export", Access.PUBLIC, **_BY_LINK)
def export_own_data(registration: Registration) -> OwnData:
    return own_data(registration)
