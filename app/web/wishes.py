"""The part of a form that asks when and where someone wants to work: for sign-up, the portal and organisers."""

from datetime import date
from typing import Any

from wtforms import DateField, SelectField, TelField, TextAreaField

from app.core.i18n import _, _l, full_date, number
from app.core.text import full_name
from app.events.models import Event
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.organisations.models import SystemType
from app.people.models import Person, SignupUpdate
from app.people.schemas import MAX_PREFERENCES, OwnAnswers, PersonDetails, SignupInput
from app.people.signup import updates_of
from app.people.wishes import availabilities_of, preferences_of
from app.shifts.overview import overrunning_slots
from app.web.forms import Checkboxes, Form, HoursField, SuggestingField, named

CHOICES_ASKED = 3
SHIRT_SIZES = ["XS", "S", "M", "L", "XL", "XXL", "3XL"]


class DetailsForm(Form):
    phone = TelField(_l("Phone"), render_kw={"autocomplete": "tel"})
    date_of_birth = DateField(_l("Date of birth"), description=_l("Some shifts have a minimum age."))
    tshirt_size = SuggestingField(_l("T-shirt size"), lambda: SHIRT_SIZES)
    max_hours = HoursField(_l("Most hours to work"), description=_l("For the whole event. Leave empty for no limit."))
    motivation = TextAreaField(_l("Anything the organisers should know?"))


class WishesForm(DetailsForm):
    model = OwnAnswers

    availabilities = Checkboxes(_l("When can you work?"))
    choice_1 = SelectField(_l("First choice"))
    choice_2 = SelectField(_l("Second choice"))
    choice_3 = SelectField(_l("Third choice"))
    choice_4 = SelectField(_l("Fourth choice"))
    choice_5 = SelectField(_l("Fifth choice"))

    def __init__(self, event: Event, person: Person | None = None) -> None:
        listed = availabilities_of([person])[person.id] if person else []
        preferred = preferences_of([person])[person.id] if person else []
        choices = {f"choice_{each.priority}": each.section_id for each in preferred}
        super().__init__(obj=person, availabilities=[each.time_slot_id for each in listed], **choices)
        self._levels = {each.time_slot_id: each.preference_level for each in listed}
        self.slots = time_slots.offered_to(event, person.crowd_type.system_type if person else SystemType.VOLUNTEER)
        self.overruns = overrunning_slots(event)
        self.sections = list(dict.fromkeys([*sections.for_signup(event), *(each.section for each in preferred)]))
        asked = max([min(CHOICES_ASKED, len(self.sections)), *(each.priority for each in preferred)])
        self.choice_fields = [self[f"choice_{priority}"] for priority in range(1, MAX_PREFERENCES + 1)][:asked]
        for field in self.choice_fields:
            field.choices = named(self.sections, blank=_("No preference"))

    def values(self) -> dict[str, object]:
        typed = super().values()
        slot_ids = self.availabilities.raw_data or []
        ranked = enumerate((typed[field.name] for field in self.choice_fields), start=1)
        return typed | {
            "availabilities": [{"time_slot_id": key, "preference_level": self._levels.get(key, 3)} for key in slot_ids],
            "section_preferences": [{"section_id": key, "priority": priority} for priority, key in ranked if key],
        }

    def field_for(self, name: str) -> Any:
        return self.choice_1 if name == "section_preferences" and self.choice_fields else super().field_for(name)


def described_updates(person: Person) -> list[tuple[SignupUpdate, list[tuple[str, object]]]]:
    """Each waiting update, with its answers as labels and readable values."""
    updates = updates_of(person)
    if not updates:
        return []
    slots = {slot.id: slot.label for slot in time_slots.related(person.event, children=True)}
    places = {section.id: section.name for section in sections.in_family(person.event)}
    described = []
    for update in updates:
        answers = SignupInput.parse(update.answers)
        rows = [
            (_("Name"), full_name(answers.first_name or "", answers.last_name)),
            *(
                (getattr(DetailsForm, name).args[0], _readable(getattr(answers, name)))
                for name in PersonDetails.model_fields
            ),
            (_("Available"), "\n".join(slots.get(each.time_slot_id, "–") for each in answers.availabilities)),
            (_("Prefers"), ", ".join(places.get(each.section_id, "–") for each in answers.section_preferences)),
        ]
        described.append((update, [(label, value) for label, value in rows if value]))
    return described


def _readable(answer: object) -> object:
    if isinstance(answer, date):
        return full_date(answer)
    return number(answer) if isinstance(answer, float) else answer
