"""Sections, their order, and which of them sign-up offers."""

from typing import Any

from sqlalchemy import ColumnElement, and_, func, or_, select
from sqlalchemy.orm import selectinload

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.errors import Invalid
from app.core.grouping import grouped
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_chosen, all_of, chosen
from app.events.family import with_sub_events
from app.events.models import Event, Section, SectionType
from app.events.schemas import AutoAcceptInput, RegistrationSettingInput, SectionInput
from app.organisations.models import Organisation
from app.resources import Resource


class Sections(Resource[Event, Section]):
    model, input = Section, SectionInput
    permission = Permission.PLAN
    parent_key = "event_id"
    order = ("sort_order", "name")

    def all(self, parent: Event) -> list[Section]:
        """A sub-event also lists the sections that span its festival."""
        return all_of(self.query(self._listed_in(parent)))

    def in_family(self, event: Event) -> list[Section]:
        """The sections of an event and of its sub-events."""
        return all_of(self.query(Section.event_id.in_(with_sub_events(event.id))).options(selectinload(Section.event)))

    def chosen(self, event: Event, section_id: str | None) -> Section:
        return chosen("section_id", Section, section_id or "", Section.event_id.in_(with_sub_events(event.id)))

    def all_chosen(self, event: Event, section_ids: list[str]) -> list[Section]:
        return all_chosen("section_ids", Section, section_ids, Section.event_id.in_(with_sub_events(event.id)))

    def readable(self, actor: Actor, listed: list[Section]) -> list[Section]:
        return [each for each in listed if actor.can(Permission.READ_ROTA, each.organisation_id, each.part)]

    def for_signup(self, event: Event) -> list[Section]:
        """A festival offers its sub-events' sections, each name once; its own are for build-up and the like."""
        family = self.in_family(event.top)
        candidates = [section for section in family if section.event_id != event.top_id] or family
        offered = [each for each in candidates if each.show_in_registration and each.type is SectionType.STANDARD]
        return [namesakes[0] for namesakes in _by_name(offered)]

    def by_name(self, event: Event) -> list[list[Section]]:
        """The whole festival's sections, with those that share a name together."""
        return _by_name(self.in_family(event.top))

    def categories(self, organisation: Organisation) -> list[str]:
        query = select(Section.category).join(Section.event).where(Section.organisation_id == organisation.id)
        query = query.where(Section.deleted_at.is_(None), Event.deleted_at.is_(None)).distinct()
        return sorted(category for category in all_of(query) if category)

    def completed(self, parent: Event, row: Section | None, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("type") is SectionType.CROSS_EVENT and parent.parent_event_id:
            raise Invalid.field("type", _("A section across all sub-events belongs to the festival. Add it there."))
        if row is None:
            last = db.session.scalar(select(func.max(Section.sort_order)).where(self.under(parent)))
            values["sort_order"] = 0 if last is None else last + 1
        return values

    def reorder(self, actor: Actor, event: Event, section_ids: list[str]) -> None:
        """Those that are left out follow, in the order that they had."""
        actor.require(self.permission, event.organisation_id)
        first = all_chosen("section_ids", Section, section_ids, self._listed_in(event))
        rest = [section for section in self.all(event) if section not in first]
        for position, section in enumerate(first + rest):
            if section.event_id == event.id:
                section.sort_order = position
        audit.record(actor, "sections_reordered", event, section_ids=section_ids)

    def move(self, actor: Actor, section: Section, steps: int) -> None:
        order = [each.id for each in all_of(self.query(self.under(section.event)))]
        position = max(0, order.index(section.id) + steps)
        order.remove(section.id)
        order.insert(position, section.id)
        self.reorder(actor, section.event, order)

    def set_auto_accept(self, actor: Actor, event: Event, data: AutoAcceptInput) -> None:
        """For all of an event's own sections at once: an imported sheet can bring dozens."""
        actor.require(self.permission, event.organisation_id)
        for section in all_of(self.query(self.under(event))):
            audit.update(actor, section, dict(data))

    def update_registration_setting(self, actor: Actor, event: Event, data: RegistrationSettingInput) -> None:
        """Change what sign-up shows for every section of this name in the festival."""
        actor.require(self.permission, event.organisation_id)
        namesakes = [section for section in self.in_family(event.top) if section.name == data.name]
        if not namesakes:
            raise Invalid.field("name", _("No section has this name."))
        for section in namesakes:
            audit.update(actor, section, data.given(), "registration_settings_updated")

    def _listed_in(self, event: Event) -> ColumnElement[bool]:
        spanning = and_(Section.event_id == event.top_id, Section.type == SectionType.CROSS_EVENT)
        return or_(self.under(event), spanning)


def _by_name(listed: list[Section]) -> list[list[Section]]:
    return list(grouped(listed, lambda section: section.name).values())


sections = Sections()
