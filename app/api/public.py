from app.api.door import api
from app.core.actor import Actor
from app.core.text import full_name
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import OPEN_FOR_SIGNUP
from app.events.models import Event
from app.forms import registration
from app.forms.forms import default_form
from app.forms.offer import Offer
from app.forms.registration import VolunteerInput
from app.people.models import PersonStatus
from app.people.schemas import OwnPersonOutput, RegistrationData, SignupReceipt


@api.get("/public/events/<event>/registration-data", Access.PUBLIC, lookups=OPEN_FOR_SIGNUP)
def show_registration_data(event: Event) -> RegistrationData:
    """`event` is the slug or the id. An event that takes no sign-ups is not found."""
    offer = Offer(default_form(event))
    token = offer.schema.public_token
    return RegistrationData.of(None, event=event, sections=offer.sections, time_slots=offer.slots, public_token=token)


@api.post(
    "/events/<event>/volunteer-register",
    Access.PUBLIC,
    status=201,
    workflow=True,
    lookups=OPEN_FOR_SIGNUP,
    limits=limits.SIGN_UP,
)
def register_volunteer(actor: Actor, event: Event, body: VolunteerInput) -> tuple[OwnPersonOutput | SignupReceipt, int]:
    """200 when someone who was rejected signs up again, or a signed-in user changes their own answers.

    With the address of someone pending or approved the reply is the same as for a new person, and the answers
    wait as an update. `values` answers the other questions of the event's sign-up form.
    """
    result = registration.register_volunteer(actor, event, body)
    status, typed = 201 if result.is_new else 200, result.answers
    if result.own_person:
        return OwnPersonOutput.of(result.own_person), status
    name = full_name(str(typed.first_name), typed.last_name)
    return SignupReceipt.of(typed, id=result.id, status=PersonStatus.PENDING, full_name=name), status
