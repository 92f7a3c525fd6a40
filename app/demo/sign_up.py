"""The sample festival's crew sign-up, and what its volunteers answered."""

from datetime import timedelta
from random import Random

from app.core.actor import Actor
from app.core.clock import now
from app.demo.filing import Filing
from app.events.models import Event
from app.forms import ready_made
from app.forms.fields import add_field
from app.forms.forms import default_form
from app.forms.models import FormSchema, ReviewStatus
from app.forms.schemas import FieldInput, FormSectionInput
from app.forms.sections import form_sections
from app.people.models import Person, PersonStatus

NIGHTS = ["Thursday", "Friday", "Saturday", "Sunday"]
NIGHTS_TRANSLATED = {
    "nl": {"label": "Welke nachten?", "options": ["Donderdag", "Vrijdag", "Zaterdag", "Zondag"]},
    "de": {"label": "Welche Nächte?", "options": ["Donnerstag", "Freitag", "Samstag", "Sonntag"]},
}
STAY = {
    "name": "Food and sleep",
    "description": "Crew eat for free, and can camp on site.",
    "translations": {
        "nl": {"name": "Eten en slapen", "description": "De crew eet gratis en kan op het terrein kamperen."},
        "de": {"name": "Essen und Schlafen", "description": "Die Crew isst kostenlos und kann auf dem Gelände zelten."},
    },
}
DIETS = {"": 55, "Vegetarian": 20, "Vegan": 9, "Halal": 6, "No gluten": 4, "No lactose": 3, "Vegetarian,No gluten": 3}
ALLERGIES = {"": 88, "Peanuts": 4, "Tree nuts": 3, "Shellfish": 2, "Sesame": 1, "Wasp stings; I carry an EpiPen": 2}
RELATIVES = ["Anna", "David", "Fatima", "Henk", "Maria", "Peter"]
REVIEWS = {PersonStatus.PENDING: ReviewStatus.PENDING_REVIEW, PersonStatus.REJECTED: ReviewStatus.REJECTED}
WEEKS_OPEN = 6


class SignUpDesk:
    """Files the form behind each volunteer, whom the recruiter has added already."""

    def __init__(self, actor: Actor, event: Event) -> None:
        self._random = Random(11)  # noqa: S311  # The same answers every time.
        self._filing = Filing(_fuller_form(actor, event))

    def file(self, person: Person, said: dict[str, object]) -> None:
        """`said` has the answers that the recruiter chose, by slug."""
        pick, said = self._random, said | self._other_answers(person)
        sent_at = now() - timedelta(weeks=pick.triangular(0, WEEKS_OPEN, WEEKS_OPEN))
        took, review = timedelta(minutes=pick.uniform(2, 9)), REVIEWS.get(person.status, ReviewStatus.APPROVED)
        self._filing.file(person, said, sent_at, took, review)

    def store(self) -> None:
        self._filing.store()

    def _other_answers(self, person: Person) -> dict[str, object]:
        pick = self._random
        [diet], [allergy] = (pick.choices([*odds], [*odds.values()]) for odds in (DIETS, ALLERGIES))
        is_camping = pick.random() < 0.6
        return {
            "emergency_name": f"{pick.choice(RELATIVES)} {person.last_name}",
            "emergency_phone": f"+44 7700 900{pick.randint(200, 999)}",
            "diet": diet and diet.split(","),
            "allergies": allergy,
            "camping": is_camping,
            "nights": NIGHTS[pick.randint(0, 1) : pick.randint(3, 4)] if is_camping else None,
            "privacy": True,
        }


def _fuller_form(actor: Actor, event: Event) -> FormSchema:
    schema = default_form(event)
    about, when, last = form_sections.all(schema)
    stay = form_sections.create(actor, schema, FormSectionInput.parse(STAY))
    form_sections.reorder(actor, schema, [about.id, when.id, stay.id])
    stock = {field["slug"]: field for field in ready_made.library()}
    stock["nights"] = {
        "field_type": "MULTISELECT",
        "slug": "nights",
        "label": "Which nights?",
        "options": NIGHTS,
        "translations": NIGHTS_TRANSLATED,
        "is_required": True,
        "is_filterable": True,
        "conditional_logic": {"show_when": {"all": [{"field_slug": "camping", "operator": "equals", "value": True}]}},
    }
    steps = {
        about: ("emergency_name", "emergency_phone"),
        when: ("skills",),
        stay: ("diet", "allergies", "camping", "nights"),
        last: ("privacy",),
    }
    for section, slugs in steps.items():
        for slug in slugs:
            add_field(actor, schema, FieldInput.parse(stock[slug] | {"form_schema_section_id": section.id}))
    return schema
