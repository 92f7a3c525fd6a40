"""What retention must leave for now, in one organisation."""

from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, or_, select, true

from app.core.clock import now
from app.core.queries import all_of
from app.events.models import Event
from app.forms.models import FormSubmission
from app.people.models import Person
from app.privacy.inventory import ids_of
from app.privacy.models import DOWNLOAD_LIFETIME, DataSubjectRequest, LegalHold
from app.privacy.subjects import Subject, held_subject, subject_of
from app.registrations.models import Registration


class KeptBack:
    """What is under a legal hold, whoever still waits for an answer or can download a copy, and whoever is paying."""

    def __init__(self, organisation_id: str) -> None:
        self._organisation_id = organisation_id

    def covers(self, model: Any, event: Event | None) -> ColumnElement[bool]:
        """For `Person` or `FormSubmission`, at this event or at none."""
        if event and event.top_id in self._event_ids:
            return true()
        person_id = Person.id if model is Person else model.person_id
        return or_(
            model.id.in_(self._ids[model]),
            select(Registration.id).where(Registration.person_id == person_id, Registration.is_being_paid).exists(),
            *([] if model is Person else [model.person.has(Person.event_id.in_(self._event_ids))]),
        )

    @cached_property
    def _holds(self) -> list[tuple[str | None, str | None]]:
        holds = all_of(select(LegalHold).filter_by(organisation_id=self._organisation_id))
        return [(hold.person_id, hold.event_id) for hold in holds]

    @property
    def _event_ids(self) -> list[str]:
        return [event_id for _person_id, event_id in self._holds if event_id]

    @cached_property
    def _ids(self) -> dict[Any, list[str]]:
        subjects = self._subjects()
        return {
            Person: [key for subject in subjects for key in subject.person_ids],
            FormSubmission: [key for subject in subjects for key in all_of(ids_of(FormSubmission, subject))],
        }

    def _subjects(self) -> list[Subject]:
        is_recent = DataSubjectRequest.closed_at.is_(None) | (DataSubjectRequest.closed_at > now() - DOWNLOAD_LIFETIME)
        requests = all_of(select(DataSubjectRequest).filter_by(organisation_id=self._organisation_id).where(is_recent))
        # One that nobody confirms must not keep someone for good.
        waiting = [each for each in requests if each.is_open and (each.confirmed_at or not each.is_overdue)]
        return [
            *map(subject_of, [*waiting, *(each for each in requests if each.can_be_downloaded)]),
            *(held_subject(self._organisation_id, key) for key, _event_id in self._holds if key),
        ]
