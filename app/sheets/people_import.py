"""Importing a people sheet."""

from collections.abc import Iterator
from functools import cached_property

from sqlalchemy import ColumnElement, select

from app.core.actor import Actor
from app.core.db import db
from app.core.errors import Invalid
from app.core.grouping import in_batches
from app.core.i18n import _, number
from app.core.permissions import Permission
from app.events.models import Event
from app.forms.access import Viewer
from app.jobs.queue import job, queue_job
from app.organisations.resources import crowd_types
from app.people.identity.suggesting import accounts_of
from app.people.models import Person
from app.people.persons import crew_of
from app.sheets import imports
from app.sheets.dates import Dates, days_of
from app.sheets.findings import repeats_warning
from app.sheets.headers import Field
from app.sheets.models import ImportKind, SheetImport
from app.sheets.people_accounts import ComparedAhead
from app.sheets.people_changes import Comparer
from app.sheets.people_matching import Match, Matcher, Traits
from app.sheets.people_parts import Labels
from app.sheets.people_plan import Plan, Remark
from app.sheets.people_reading import Reading
from app.sheets.people_rows import read_people_rows
from app.sheets.people_storing import store_steps
from app.sheets.schemas import PeopleImportOptions
from app.sheets.sign_up_columns import SignUp
from app.sheets.workflow import Importer

NEW_PER_BATCH, CHANGED_PER_BATCH = 500, 200
MOST_NEW_TAGS = 200


class PeopleImporter(Importer[PeopleImportOptions, Plan]):
    kind, permission, options_type = ImportKind.PEOPLE, Permission.MANAGE_PEOPLE, PeopleImportOptions

    def __init__(self, actor: Actor, event: Event, content: bytes, options: PeopleImportOptions) -> None:
        super().__init__(actor, event, content, options)
        self.crowd_types = {each.id: each.name for each in crowd_types.for_crew(event.organisation)}
        if options.crowd_type_id not in (None, *self.crowd_types):
            raise Invalid.field("crowd_type_id", _("This choice does not exist here."))

    def list_fields(self) -> list[Field]:
        return SignUp(self.event).fields(self._viewer)

    def read(self) -> None:
        tags = Labels(self.event.organisation).tag_ids
        self._rows = read_people_rows(self.sheet, self.options.date_order, self.event.timezone, tags, self.findings)
        self._dates: dict[str, Dates] = {}

    def plan(self) -> Plan:
        crew = dict(_crew(crew_of(self.event)))
        self._accounted_for = set(crew)
        matcher = Matcher(crew, self.findings)
        matches, plan, reading = matcher.match(self._rows), Plan(matcher.repeats), self._reading()
        for batch in in_batches(matches, NEW_PER_BATCH):
            for step in Comparer(reading, batch).steps():
                if step.person is None and matcher.has_namesake(step.match.row):
                    step.remarks.add(Remark.NAMESAKE)
                plan.add(step, reading.labels)
        if len(plan.new_tags) > MOST_NEW_TAGS:
            cause = _(
                "This would make %(count)s new tags. Check which column is read as tags.",
                count=number(len(plan.new_tags)),
            )
            raise Invalid(cause, errors={"mapping": [cause]})
        self.findings.warnings += repeats_warning(plan.repeats) + plan.warnings
        return plan

    def carry_out(self, plan: Plan) -> None:
        for batch in self.batches(plan):
            self._store_matches(batch)

    def batches(self, plan: Plan) -> list[list[Match]]:
        return [*in_batches(plan.updates, CHANGED_PER_BATCH), *in_batches(plan.additions, NEW_PER_BATCH)]

    def prepare(self, batch: list[Match]) -> None:
        self._accounts.expect([match.row for match in batch if not match.person_id])

    def store_batch(self, batch: list[Match]) -> Plan:
        """Someone may have signed up, or come with another import, since the sheet was matched."""
        rows = [match.row for match in batch if not match.person_id]
        addresses = {row.values.get("email") for row in rows}
        found = dict(_crew(crew_of(self.event), Person.email.in_(addresses - {None})))
        if names := {row.values.get("first_name", row.full_name) for row in rows if "email" not in row.values}:
            found.update(_crew(crew_of(self.event), Person.first_name.in_(names)))
        if newcomers := {key: traits for key, traits in found.items() if key not in self._accounted_for}:
            batch = Matcher(newcomers, self.findings).match(rows)
        return self._store_matches(batch)

    @staticmethod
    def queue(kept: SheetImport) -> None:
        queue_job(run_import, import_id=kept.id)

    def _store_matches(self, batch: list[Match]) -> Plan:
        part, reading = Plan(), self._reading()
        comparer = Comparer(reading, batch)
        steps = [step for step in comparer.steps() if step.is_change]
        self._accounted_for.update(store_steps(self.actor, reading, steps, comparer.with_shifts, self._accounts))
        for step in steps:
            (part.updates if step.person else part.additions).append(step.match)
        self._accounted_for.update(match.person_id for match in batch if match.person_id)
        return part

    def _reading(self) -> Reading:
        return Reading(self.event, self._viewer, self.options, self.sheet.fields, self._dates_in, self.findings)

    def _dates_in(self, field: str) -> Dates:
        if field not in self._dates:
            cells, order = self.sheet.values(field), self.options.date_order
            self._dates[field] = Dates(cells, order, self.event.timezone, days_of(self.event))
        return self._dates[field]

    @cached_property
    def _viewer(self) -> Viewer:
        return Viewer.of(self.actor, self.event.organisation_id)

    @cached_property
    def _accounts(self) -> ComparedAhead:
        return ComparedAhead(accounts_of(self.event.organisation_id))


@job("sheets.import_people", on_failure=imports.give_up)
def run_import(import_id: str) -> None:
    PeopleImporter.run(import_id)


def _crew(*conditions: ColumnElement[bool]) -> Iterator[tuple[str, Traits]]:
    query = select(Person.id, Person.first_name, Person.last_name, Person.email, Person.date_of_birth, Person.phone)
    for person_id, first, last, email, born, phone in db.session.execute(
        query.where(*conditions).order_by(Person.created_at)
    ):
        yield person_id, Traits.of(first, last, email, born, phone)
