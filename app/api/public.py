from app.api.door import api
from app.core.actor import Actor
from app.core.text import full_name
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import OPEN_FOR_SIGNUP
from app.events.models import Event
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.organisations.models import SystemType
from app.people import signup
from app.people.models import PersonStatus
from app.people.schemas import OwnPersonOutput, RegistrationData, SignupInput, SignupReceipt


@api.get("/public/events/<event>/registration-data", Access.PUBLIC, lookups=OPEN_FOR_SIGNUP)
def show_registration_data(event: Event) -> RegistrationData:
    """`event` is the slug or the id. An event that takes no sign-ups is not found."""
    slots = time_slots.offered_to(event, SystemType.VOLUNTEER)
    return RegistrationData.of(None, event=event, sections=sections.for_signup(event), time_slots=slots)


@api.post(
    "/events/<event>/volunteer-register", Access.PUBLIC, status=201, lookups=OPEN_FOR_SIGNUP, limits=limits.SIGN_UP
)
def register_volunteer(actor: Actor, event: Event, body: SignupInput) -> tuple[OwnPersonOutput | SignupReceipt, int]:
    """200 when someone who was rejected signs up again, or a signed-in user changes their own answers.

    With the address of someone pending or approved the reply is the same as for a new person, and the answers
    wait as an update.
    """
    result = signup.sign_up(actor, event, body)
    status, typed = 201 if result.is_new else 200, result.answers
    if result.own_person:
        return OwnPersonOutput.of(result.own_person), status
    name = full_name(str(typed.first_name), typed.last_name)
    return SignupReceipt.of(typed, id=result.id, status=PersonStatus.PENDING, full_name=name), status
