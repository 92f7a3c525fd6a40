"""Finding people and submissions by an answer, and the list of what people can be filtered by."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal

from sqlalchemy import ColumnElement, Select, false, or_, select
from sqlalchemy.orm import selectinload

from app.core.actor import Actor
from app.core.errors import Invalid, NotAllowed
from app.core.grouping import grouped
from app.core.i18n import _
from app.core.outputs import Output
from app.core.queries import Page, all_of, among, chosen, live, page_of
from app.events.models import Event
from app.events.sections import sections
from app.forms.access import Viewer
from app.forms.field_types import BadAnswer, Question, term_of
from app.forms.field_types.files import FileUpload
from app.forms.field_types.statements import Consent, Signature
from app.forms.forms import of_event
from app.forms.models import FormSchema, FormSubmission, FormTerm, FormValue
from app.forms.questionnaire import Questionnaire
from app.organisations.models import Organisation
from app.organisations.resources import companies, crowd_types, person_tags
from app.people.crowd_lists.lists import crowd_lists
from app.people.listing import count_by_status
from app.people.models import Availability, Person, PersonStatus, SectionPreference
from app.people.schemas import PersonFilter, PersonScope, SignupInput
from app.shifts.crew import planned_crew_query


class FilterOption(Output):
    value: str
    label: str


class Filter(Output):
    source: Literal["entity_column", "tags", "form_field"]
    key: str
    parameter: str
    label: str
    field_type: str
    options: list[FilterOption] | None
    slug: str | None = None
    form_field_id: str | None = None

    def label_of(self, value: str) -> str:
        return next((each.label for each in self.options or () if term_of(each.value) == term_of(value)), value)


def list_people(actor: Actor, event: Event, wanted: PersonFilter) -> Page[Person]:
    return list_and_count_people(actor, event, wanted)[0]


def list_and_count_people(
    actor: Actor, event: Event, wanted: PersonFilter
) -> tuple[Page[Person], dict[PersonStatus, int]]:
    """The page, and how many there are of each status under the other filters."""
    query = people_query(actor, event, wanted.model_copy(update={"status": None}))
    counts = count_by_status(event, query)
    if wanted.status:
        return page_of(query.where(Person.status == wanted.status), wanted, counts[wanted.status]), counts
    return page_of(query, wanted, sum(counts.values())), counts


def people_query(actor: Actor, event: Event, wanted: PersonScope) -> Select[Person]:
    """The crew under every filter of the list, in its order."""
    return planned_crew_query(event, wanted).where(*people_with(actor, event, wanted.field))


def people_with(actor: Actor, event: Event, wanted: Mapping[str, str]) -> list[ColumnElement[bool]]:
    """A slug stands for that question in all of the event's forms."""
    if not wanted:
        return []
    viewer, questions = Viewer.of(actor, event.organisation_id), questions_by_slug(event.organisation_id, event)
    return [
        or_(*(_person_said(question, text) for question in _readable(viewer, slug, questions[slug])))
        for slug, text in wanted.items()
    ]


def submissions_with(viewer: Viewer, form: Questionnaire, wanted: Mapping[str, str]) -> list[ColumnElement[bool]]:
    questions = grouped(form.questions.values(), lambda question: question.slug)
    return [
        _said(question, text, FormSubmission.id, select(FormValue.form_submission_id))
        for slug, text in wanted.items()
        for question in _readable(viewer, slug, questions[slug])
    ]


def questions_by_slug(organisation_id: str, event: Event | None) -> dict[str, list[Question]]:
    """Those of an event's forms, and of forms that belong to no event. Without an event, all."""
    query = live(FormSchema, FormSchema.organisation_id == organisation_id).options(selectinload(FormSchema.event))
    if event:
        query = query.where(of_event(event.top_id) | FormSchema.event_id.is_(None))
    forms = Questionnaire.of_each(all_of(query.order_by(FormSchema.is_default.desc(), FormSchema.created_at)))
    questions = (each for form in forms.values() for each in form.questions.values() if each.takes_answer)
    return grouped(questions, lambda question: question.slug)


def answer_filters(actor: Actor, organisation: Organisation, event: Event | None) -> list[Filter]:
    """For a list of people: the questions that were marked as filterable."""
    viewer = Viewer.of(actor, organisation.id)
    offered = (
        [each for each in namesakes if each.field.is_filterable and viewer.reads(each.field)]
        for namesakes in questions_by_slug(organisation.id, event).values()
    )
    return [_answer_filter(*namesakes) for namesakes in offered if namesakes]


def submission_filters(viewer: Viewer, form: Questionnaire) -> list[Filter]:
    """For one form's own list: also every question with choices, because its totals link to them."""
    asked = (each for each in form.seen_by(viewer) if each.takes_answer and each.can_be_answered)
    return [_answer_filter(each) for each in asked if each.field.is_filterable or each.has_choices]


def filter_registry(actor: Actor, organisation: Organisation, event_id: str | None) -> list[Filter]:
    event = chosen("event_id", Event, event_id, Event.organisation_id == organisation.id) if event_id else None
    yes_or_no = {"true": _("Yes"), "false": _("No")}
    columns = [
        ("status", _("Status"), {status.value: status.label for status in PersonStatus}),
        ("crowd_type_id", _("Crowd type"), {each.id: each.name for each in crowd_types.for_crew(organisation)}),
        ("company_id", _("Company"), {each.id: each.name for each in companies.all(organisation)}),
    ]
    if event:
        columns += [
            ("crowd_list_id", _("List"), {each.id: each.name for each in crowd_lists.all(event)}),
            ("section_preference", _("Prefers"), {each.id: each.name for each in sections.for_signup(event)}),
        ]
    columns += [
        ("has_preference", _("Has preferences"), yes_or_no),
        ("has_shift", _("Has shifts"), yes_or_no),
        ("has_account", _("Has an account"), yes_or_no),
        ("has_match", _("Has an account match"), yes_or_no),
        ("has_update", _("Has new answers"), yes_or_no),
    ]
    tags = {tag.id: tag.name for tag in person_tags.all(organisation)}
    return [
        *(_filter("entity_column", key, label, options, "SELECT") for key, label, options in columns),
        _filter("tags", "tags", _("Tags"), tags, "TAG_PICKER"),
        *answer_filters(actor, organisation, event),
    ]


def _filter(source: Any, key: str, label: str, options: Mapping[str, str] | None, field_type: str) -> Filter:
    listed = None if options is None else [FilterOption(value=value, label=name) for value, name in options.items()]
    return Filter(source=source, key=key, parameter=key, label=label, field_type=field_type, options=listed)


def _answer_filter(first: Question, *namesakes: Question) -> Filter:
    options = dict(first.choices) if first.has_choices else None
    if options is not None and first.has_options:
        options |= {key: name for each in namesakes if each.has_options for key, name in each.choices.items()}
    elif isinstance(first, Consent):
        options = first.choices | {"false": _("Not agreed")}
    elif isinstance(first, FileUpload | Signature):
        options = {"true": _("Given")}
    own = {"parameter": f"field[{first.slug}]", "slug": first.slug, "form_field_id": first.field.id}
    return _filter("form_field", first.slug, first.label, options, first.type_name).model_copy(update=own)


def _readable(viewer: Viewer, slug: str, questions: list[Question]) -> list[Question]:
    if not questions:
        raise Invalid.field(f"field.{slug}", _("The form has no such question."))
    if readable := [question for question in questions if viewer.reads(question.field)]:
        return readable
    raise NotAllowed(_("Your role does not allow you to filter by this answer."))


def _said(question: Question, text: str, column: Any, holders: Select[Any]) -> ColumnElement[bool]:
    terms = [term_of(text)]  # As it is, if it is no valid answer today: an option may have been removed.
    with suppress(BadAnswer):
        terms = question.terms(question.clean(question.from_page([text])))
    answered = holders.join(FormValue.terms).where(FormTerm.form_field_id == question.field.id)
    return among(column, answered.where(FormTerm.term.in_(terms))) if terms else ~among(column, answered)


def _person_said(question: Question, text: str) -> ColumnElement[bool]:
    """What is bound to the person is looked up there, where organisers' own changes are too."""
    match question.person_key:
        case None:
            holders = select(FormSubmission.person_id).join(FormSubmission.answers)
            return _said(
                question,
                text,
                Person.id,
                holders.where(FormSubmission.is_current, FormSubmission.person_id.is_not(None)),
            )
        case "availabilities":
            return Person.id.in_(select(Availability.person_id).filter_by(time_slot_id=text))
        case "section_preferences":
            return Person.id.in_(select(SectionPreference.person_id).filter_by(section_id=text))
        case key:
            with suppress(BadAnswer):
                text = question.clean(text)
            with suppress(Invalid):
                is_equal: ColumnElement[bool] = getattr(Person, key) == getattr(SignupInput.parse({key: text}), key)
                return is_equal
            return false()
