"""Filing the sample festival's answers.

A sign-up is some forty rows. They go in as plain batches, which takes a fraction of the time of submitting each.
"""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import insert

from app.core.db import db
from app.core.ids import new_id
from app.core.models import Base
from app.forms.definitions import definition_of
from app.forms.models import Channel, FormSchema, FormSubmission, FormTerm, FormValue, ReviewStatus, SubmissionStatus
from app.forms.questionnaire import Questionnaire
from app.people.models import ConsentRecord, Person

BATCH = 500

Row = dict[str, Any]


class Filing:
    def __init__(self, schema: FormSchema) -> None:
        self._form = Questionnaire(schema)
        self._snapshot = definition_of(self._form)
        self._rows: dict[type[Base], list[Row]] = {FormSubmission: [], FormValue: [], FormTerm: [], ConsentRecord: []}

    def file(
        self,
        person: Person,
        said: Mapping[str, object],
        sent_at: datetime,
        took: timedelta,
        review: ReviewStatus | None = None,
    ) -> None:
        """`said` has the answers by slug."""
        sent = self._submission_of(person, sent_at - took) | {"submitted_at": sent_at, "review_status": review}
        self._rows[FormSubmission].append(sent)
        common = {"organisation_id": person.organisation_id, "created_at": sent_at}
        for slug, question in self._form.questions.items():
            if (answer := question.accept(said.get(slug))) is None:
                continue
            value_id, field_id, evidence = new_id(), question.field.id, question.evidence()
            value = {"id": value_id, "form_field_id": field_id, "value": answer, "evidence": evidence}
            self._rows[FormValue].append(common | value | {"form_submission_id": sent["id"]})
            for term in question.terms(answer):
                self._rows[FormTerm].append({"form_value_id": value_id, "form_field_id": field_id, "term": term})
            if evidence:
                consent = {"person_id": person.id, "source_id": field_id, "subject": self._form.schema.name}
                self._rows[ConsentRecord].append(common | consent | evidence)
        if len(self._rows[FormSubmission]) >= BATCH:
            self.store()

    def store(self) -> None:
        for model, rows in self._rows.items():
            if rows:
                # Rows that leave other columns empty would otherwise each start a statement of their own.
                db.session.execute(insert(model).execution_options(render_nulls=True), rows)
                rows.clear()

    def _submission_of(self, person: Person, opened_at: datetime) -> Row:
        schema = self._form.schema
        return {
            "id": new_id(),
            "organisation_id": schema.organisation_id,
            "form_schema_id": schema.id,
            "person_id": person.id,
            "channel": Channel.PAGE,
            "status": SubmissionStatus.SUBMITTED,
            "is_current": True,
            "public_submitter_name": person.full_name,
            "public_submitter_email": person.email,
            "submitted_in_locale": schema.locale,
            "schema_version_at_open": schema.version,
            "schema_version_at_submit": schema.version,
            "schema_snapshot": self._snapshot,
            "created_at": opened_at,
            "opened_at": opened_at,
        }
