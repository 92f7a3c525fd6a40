"""Whom a mailing is for, and who may write to them."""

from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import Select, func, or_, select
from sqlalchemy.orm import selectinload

from app.core.actor import Actor, Part
from app.core.db import db
from app.core.errors import Invalid
from app.core.i18n import _, ngettext
from app.core.permissions import Permission
from app.core.queries import all_chosen, all_of, among, chosen, first_of, live
from app.events.family import with_sub_events
from app.events.models import Event, Section
from app.events.sections import sections
from app.forms.filters import filter_registry, people_query
from app.mail.models import MailKind
from app.mail.opt_outs import addresses_without
from app.messaging.mailings.models import Mailing
from app.messaging.mailings.schemas import AudienceInput, Reach
from app.people.listing import BY_NAME
from app.people.models import Person, PersonStatus
from app.people.persons import crew_of
from app.people.schemas import PersonScope
from app.shifts.models import ACTIVE, Shift, ShiftAssignment
from app.shifts.shifts import in_event

READERS_OFFERED = 50
_APPROVED: dict[str, str] = {"status": PersonStatus.APPROVED}


@dataclass(frozen=True)
class Audience:
    """A question, not a list: each use finds those who belong at that moment."""

    event: Event  # The top-level one.
    asked: AudienceInput
    section: Section | None = None  # Also for a shift.
    shift: Shift | None = None

    @classmethod
    def named(cls, actor: Actor, event: Event, asked: AudienceInput) -> "Audience":
        top, section, shift = event.top, None, None
        if asked.shift_id:
            shift = chosen("audience.shift_id", Shift, asked.shift_id, in_event(top))
            section = shift.section
        elif asked.section_id:
            in_family = Section.event_id.in_(with_sub_events(top.id))
            section = chosen("audience.section_id", Section, asked.section_id, in_family)
        audience = cls(top, asked, section, shift)
        audience.require_access(actor)
        all_chosen("audience.person_ids", Person, asked.person_ids or [], crew_of(top))
        return audience

    @classmethod
    def of(cls, mailing: Mailing) -> "Audience":
        own = {"shift_id": mailing.shift_id} if mailing.shift_id else {"section_id": mailing.section_id}
        return cls(mailing.event, AudienceInput.parse(mailing.selection or own), mailing.section, mailing.shift)

    @property
    def part(self) -> Part | None:
        """None for what reaches beyond one section, where a section lead's grant must not count."""
        return Part(self.event.id, self.section.id) if self.section else None

    @cached_property
    def as_json(self) -> str:
        return self.asked.model_dump_json(exclude_defaults=True)

    @property
    def label(self) -> str:
        if self.shift:
            return self.shift.label
        if self.section:
            return self.section.name_within(self.event)
        if self.asked.person_ids:
            return ngettext("%(num)s selected person", "%(num)s selected people", len(set(self.asked.person_ids)))
        if self._filters == _APPROVED:
            return _("All approved crew")
        return _("People in a filter") if self._filters else _("Everyone on the people list")

    def filters_in_words(self, actor: Actor) -> list[str]:
        """Such as "Status: Approved", for what the label leaves open."""
        scope = self.asked.filter
        if scope is None or self._filters in ({}, _APPROVED):
            return []
        known = {each.parameter: each for each in filter_registry(actor, self.event.organisation, self.event.id)}
        plain = {name: value for name, value in self._filters.items() if name not in ("tag", "tags", "field", "search")}
        pairs = [(name, str(value).lower() if isinstance(value, bool) else str(value)) for name, value in plain.items()]
        pairs += [("tags", tag_id) for tag_id in scope.tag_ids]
        pairs += [(f"field[{slug}]", value) for slug, value in scope.field.items()]
        words = [f"{known[key].label}: {known[key].label_of(text)}" if key in known else text for key, text in pairs]
        return words + ([_("Search: %(words)s", words=scope.search)] if scope.search else [])

    def require_access(self, actor: Actor) -> None:
        actor.require(Permission.WRITE_TO_CREW, self.event.organisation_id, self.part)

    def people(self, actor: Actor) -> Select[Person]:
        if self.section is None:
            query = people_query(actor, self.event, self.asked.filter or PersonScope()).order_by(None)
            return query.where(Person.id.in_(self.asked.person_ids)) if self.asked.person_ids else query
        shifts = Shift.id == self.shift.id if self.shift else Shift.section_id == self.section.id
        placed = select(ShiftAssignment.person_id).join(ShiftAssignment.shift)
        placed = placed.where(shifts, Shift.deleted_at.is_(None), ShiftAssignment.status.in_(ACTIVE))
        return live(Person, crew_of(self.event), among(Person.id, placed)).options(selectinload(Person.user))

    def first_readers(self, actor: Actor) -> list[Person]:
        return all_of(self.people(actor).order_by(*BY_NAME).limit(READERS_OFFERED))

    def reader(self, actor: Actor, person_id: str | None) -> Person | None:
        """That one, or else the first. None if there is nobody."""
        query = self.people(actor).order_by(*BY_NAME)
        person = first_of(query.where(Person.id == person_id) if person_id else query)
        if person_id and person is None:
            raise Invalid.field("person_id", _("This person is not one of the readers."))
        return person

    def reach(self, actor: Actor) -> Reach:
        off = addresses_without(self.event.organisation_id, MailKind.ANNOUNCEMENT)
        no_address, opted_out = Person.email.is_(None), among(Person.email, off)
        has_portal = or_(Person.user_id.is_not(None), Person.portal_token_hash.is_not(None))
        counts = self.people(actor).with_only_columns(
            func.count(),
            func.count().filter(no_address),
            func.count().filter(opted_out),
            func.count().filter((no_address | opted_out) & has_portal),
        )
        people, lacking, declined, portal_only = db.session.execute(counts).one()
        by_mail = people - lacking - declined
        return Reach(people=people, by_mail=by_mail, no_address=lacking, opted_out=declined, portal_only=portal_only)

    @property
    def _filters(self) -> dict[str, object]:
        return self.asked.filter.model_dump(exclude_defaults=True, exclude={"sort"}) if self.asked.filter else {}


def usual_audiences(actor: Actor, event: Event) -> list[Audience]:
    """Those that the actor may write to without picking people first."""
    top = event.top
    scopes: list[dict[str, str]] = [_APPROVED, {}]
    usual = [Audience(top, AudienceInput.parse({"filter": scope})) for scope in scopes]
    usual += [Audience(top, AudienceInput.parse({"section_id": each.id}), each) for each in sections.in_family(top)]
    return [each for each in usual if actor.can(Permission.WRITE_TO_CREW, top.organisation_id, each.part)]
