"""All of an organisation's consent records, and withdrawing one."""

from sqlalchemy import or_, select
from sqlalchemy.orm import contains_eager

from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page, all_of, find, live, page_of
from app.core.searching import MAX_WORDS
from app.core.text import folded
from app.events.models import Event
from app.forms.access import Viewer
from app.forms.answer_sheet import AnswerSheet
from app.forms.models import FormSubmission, FormValue
from app.forms.submitting import hold
from app.organisations.models import Organisation
from app.people.consents import withdraw_consent
from app.people.holding import hold_person
from app.people.models import ConsentRecord, Person
from app.privacy.schemas import ConsentFilter, ListedConsent

_OF_SOMEONE_WHO_IS_THERE = (Person.deleted_at.is_(None), Event.deleted_at.is_(None))


def list_consents(actor: Actor, organisation: Organisation, wanted: ConsentFilter) -> Page[ListedConsent]:
    actor.require(Permission.MANAGE_PRIVACY, organisation.id)
    query = (
        select(ConsentRecord).filter_by(organisation_id=organisation.id).join(ConsentRecord.person).join(Person.event)
    )
    query = query.where(*_OF_SOMEONE_WHO_IS_THERE)
    for word in (wanted.search or "").split()[:MAX_WORDS]:
        in_the_words = (
            column.icontains(word, autoescape=True) for column in (ConsentRecord.subject, ConsentRecord.text)
        )
        query = query.where(or_(Person.search_text.contains(folded(word) or word, autoescape=True), *in_the_words))
    if wanted.status:
        query = query.where(ConsentRecord.withdrawn_at.is_(None) == (wanted.status == "given"))
    if wanted.event_id:
        query = query.where(Person.event_id == wanted.event_id)
    if wanted.person_id:
        query = query.where(Person.id == wanted.person_id)
    query = query.options(contains_eager(ConsentRecord.person).contains_eager(Person.event))
    newest_first = query.order_by(ConsentRecord.created_at.desc(), ConsentRecord.id)
    return page_of(newest_first, wanted).converted(lambda records: [*map(ListedConsent.of_record, records)])


def get_consent(organisation: Organisation, consent_id: str) -> ConsentRecord:
    return find(ConsentRecord, consent_id, ConsentRecord.organisation_id == organisation.id)


def withdraw(actor: Actor, record: ConsentRecord) -> ConsentRecord:
    """The caller has checked who may. The tick goes too, also on a frozen form, or filters would still count it."""
    hold_person(record.person)
    if record.withdrawn_at is None:
        withdraw_consent(actor, record.person, record.source_id)
        is_ticked = FormSubmission.answers.any(FormValue.form_field_id == record.source_id)
        for submission in all_of(live(FormSubmission, is_ticked).filter_by(person_id=record.person_id)):
            hold(submission)
            sheet = AnswerSheet(submission, Viewer(), as_stored=True)
            sheet.put(sheet.form.by_field_id[record.source_id], None)
    return record
