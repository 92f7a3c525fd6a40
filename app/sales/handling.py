"""What an organiser does from the attendee list: approve many, and hand a buyer their link."""

from pydantic import Field

from app.audit import log as audit
from app.core.actor import Actor
from app.core.errors import Refused
from app.core.fields import Ids
from app.core.i18n import _l
from app.core.inputs import Input
from app.core.outputs import Output
from app.core.permissions import Permission
from app.core.queries import MAX_PER_PAGE, all_chosen
from app.events.models import Event
from app.registrations import letters, registrations, stock
from app.registrations.models import Registration, Wait


class NoAddress(Refused):
    code = "NO_EMAIL_ADDRESS"
    default_message = _l("The buyer has no e-mail address. Add one, or copy the link.")


class RegistrationIds(Input):
    registration_ids: Ids = Field(min_length=1, max_length=MAX_PER_PAGE)


class Approvals(Output):
    approved: int
    skipped: int = Field(description="These did not wait for approval.")


def approve_all(actor: Actor, event: Event, picked: RegistrationIds) -> Approvals:
    actor.require(Permission.SELL, event.organisation_id)
    stock.hold_stock(event.top_id)
    ours = Registration.event_id == event.top_id
    named = all_chosen("registration_ids", Registration, picked.registration_ids, ours)
    waiting = [each for each in named if each.waits_for is Wait.APPROVAL]
    for registration in waiting:
        registrations.approve(actor, registration)
    return Approvals(approved=len(waiting), skipped=len(named) - len(waiting))


def mail_link(actor: Actor, registration: Registration) -> None:
    """The mail says how the registration stands now."""
    actor.require(Permission.SELL, registration.organisation_id)
    if not registration.email:
        raise NoAddress
    letters.send_news(actor, registration)
    audit.record(actor, "link_mailed", registration)
