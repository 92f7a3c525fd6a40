"""What the sample festival asks of its artists and suppliers, with answers in every state of review."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from app.core.actor import Actor
from app.core.clock import now
from app.core.text import slugified
from app.events.models import Event
from app.forms import submissions, submitting
from app.forms.access import RESPONDENT
from app.forms.catalogue import form_templates
from app.forms.forms import create_form, publish
from app.forms.models import Channel, FormSchema, Purpose, ReviewStatus
from app.forms.schemas import NewFormInput, ReviewInput

APPROVED, WAITING = ReviewStatus.APPROVED, ReviewStatus.PENDING_REVIEW

# Who, their contact, hours after the first midnight, how many, diets, number plates, and the review.
ACTS = [
    ("The Paper Boats", "Marit Hoekstra", 14, 6, ["Vegetarian"], "VX-412-K", APPROVED, None),
    ("Kingfisher Brass", "Theo Adeyemi", 16, 12, ["Halal", "Vegetarian"], "BN-77-RT, 8-ZLP-31", APPROVED, None),
    ("Nadia Sol", "Nadia Solano", 39, 2, ["Vegan"], None, APPROVED, "Pick her up at the station."),
    ("Low Tide Choir", "Greta Lindholm", 35, 28, [], "BX-19-LD", ReviewStatus.CHANGES_REQUESTED, "Please add a rider."),
    ("DJ Undertow", "Kofi Brandt", 45, 1, ["No gluten"], None, WAITING, None),
    ("Moss & Marrow", "Isla Reid", 61, 4, ["Vegan", "No gluten"], "KD-903-F", WAITING, None),
]
# Who, their contact, hours after the first midnight, what they bring, power, and the review.
SUPPLIERS = [
    ("Crêpes Céline", "Céline Marchand", -9, "A 5 m food truck with an awning.", "400 V, 16 A", APPROVED, None),
    ("Delta Sound & Light", "Bram Kuipers", -16, "PA and lights for both stages.", "400 V, 32 A", APPROVED, None),
    ("Bean There", "Aiko Mori", 7, "A coffee cart and two parasols.", "230 V", WAITING, None),
    ("Sky High Fireworks", "Victor Lang", 58, "A show for Sunday night.", "None", ReviewStatus.REJECTED, "No permit."),
]


@dataclass(frozen=True)
class Reply:
    sender: str
    contact: str
    hours: int
    answers: dict[str, object]
    status: ReviewStatus
    notes: str | None


def create_advances(actor: Actor, event: Event) -> None:
    _collect(actor, event, Purpose.ARTIST_ADVANCE, "So that we are ready when you arrive.", _from_acts())
    _collect(actor, event, Purpose.SUPPLIER_INTAKE, "For everyone who trades or builds on site.", _from_suppliers())


def _from_acts() -> Iterator[Reply]:
    for act, contact, hours, size, diet, plates, status, notes in ACTS:
        answers = {"act": act, "party_size": size, "diet": diet, "parking": bool(plates), "number_plates": plates}
        yield Reply(act, contact, hours, answers, status, notes)


def _from_suppliers() -> Iterator[Reply]:
    for company, contact, hours, supplies, power, status, notes in SUPPLIERS:
        answers: dict[str, object] = {"company": company, "supplies": supplies, "power": power, "signature": contact}
        yield Reply(company, contact, hours, answers, status, notes)


def _collect(actor: Actor, event: Event, purpose: Purpose, description: str, replies: Iterator[Reply]) -> None:
    template = next(each for each in form_templates.all(event.organisation) if each.purpose is purpose)
    data = NewFormInput(
        name=template.name, purpose=purpose, description=description, event_id=event.id, template_id=template.id
    )
    schema = publish(actor, create_form(actor, event.organisation, data))
    midnight = datetime.combine(event.start_date or date.min, time())
    for number, reply in enumerate(replies):
        _send(actor, schema, reply, midnight + timedelta(hours=reply.hours), now() - timedelta(days=19 - 3.4 * number))


def _send(actor: Actor, schema: FormSchema, reply: Reply, arrival: datetime, sent_at: datetime) -> None:
    first_name, last_name = reply.contact.split()
    contact = {
        "first_name": first_name,
        "last_name": last_name,
        "email": f"{slugified(reply.sender)}@example.org",
        "phone": f"+44 7700 900{500 + reply.hours}",
        "arrival": arrival.isoformat(),
    }
    opened_at = sent_at - timedelta(minutes=7)
    submission = submitting.open_draft(schema, Channel.PAGE, opened_at=opened_at, created_at=opened_at)
    submitting.submit(Actor(), submission, RESPONDENT, reply.answers | contact)
    submission.submitted_at = sent_at
    if reply.status is not WAITING:
        submissions.review(actor, submission, ReviewInput(status=reply.status, review_notes=reply.notes))
