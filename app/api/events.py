from app import copying
from app.api.door import EVENT, ORG, Forcing, api
from app.api.resources import serve
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.core.storage import Upload
from app.events import events, lifecycle
from app.events.locations import locations
from app.events.models import Event, TimeSlot
from app.events.schemas import (
    AutoAcceptInput,
    EventCopyInput,
    EventDeletion,
    EventFilter,
    EventInput,
    EventOutput,
    EventWithFamily,
    ListedTimeSlot,
    LocationOutput,
    RegistrationSetting,
    RegistrationSettingInput,
    SectionOrder,
    SectionOutput,
    TimeSlotFilter,
    TimeSlotOutput,
    TransitionInput,
)
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.organisations.models import Organisation
from app.shifts import overview
from app.shifts.schemas import EventStats, HourOutput


@api.get(f"{ORG}/events", Permission.LIST_EVENTS)
def list_events(actor: Actor, org: Organisation, query: EventFilter) -> list[EventWithFamily]:
    """Top-level events only."""
    listed = events.list_events(actor, org, query.type)
    if not query.include_children:
        return EventWithFamily.each(listed)
    children = events.sub_events_by_parent(listed)
    return [EventWithFamily.of(event, children=children[event.id]) for event in listed]


@api.post(f"{ORG}/events", Permission.PLAN, status=201)
def create_event(actor: Actor, org: Organisation, body: EventInput) -> EventWithFamily:
    return show_event(events.create_event(actor, org, body))


@api.get(EVENT, Permission.SEE_EVENT)
def show_event(event: Event) -> EventWithFamily:
    return EventWithFamily.of(event, children=events.sub_events(event))


@api.put(EVENT, Permission.PLAN)
def update_event(actor: Actor, event: Event, body: Changes[EventInput], query: Forcing) -> EventWithFamily:
    return show_event(events.update_event(actor, event, body, force=query.force))


@api.delete(EVENT, Permission.PLAN)
def delete_event(actor: Actor, event: Event, query: EventDeletion) -> None:
    """Its sub-events go too. People with shifts still to come are told."""
    events.delete_event(actor, event, query)


@api.post(f"{EVENT}/transition", Permission.PLAN)
def transition_event(actor: Actor, event: Event, body: TransitionInput) -> EventWithFamily:
    """A refusal adds `current_status`, `requested_status` and `allowed_transitions` to the error."""
    return show_event(lifecycle.transition(actor, event, body.status))


@api.post(f"{EVENT}/copy", Permission.PLAN, status=201)
def copy_event(actor: Actor, event: Event, body: EventCopyInput) -> EventWithFamily:
    """A draft with its sub-events, shifts, forms, lists and ticket types, and none of its people or answers."""
    return show_event(copying.copy_event(actor, event, body))


@api.get(f"{EVENT}/children", Permission.SEE_EVENT)
def list_sub_events(event: Event) -> list[EventOutput]:
    return EventOutput.each(events.sub_events(event))


@api.put(f"{EVENT}/logo", Permission.PLAN)
def upload_event_logo(actor: Actor, event: Event, upload: Upload) -> EventOutput:
    events.set_event_logo(actor, event, upload)
    return EventOutput.of(event)


@api.delete(f"{EVENT}/logo", Permission.PLAN)
def delete_event_logo(actor: Actor, event: Event) -> None:
    events.set_event_logo(actor, event, None)


@api.get(f"{EVENT}/stats", Permission.READ)
def show_event_stats(event: Event) -> EventStats:
    """People are the whole festival's crew; shifts are those of this event and its sub-events."""
    return overview.event_stats(event)


@api.get(f"{EVENT}/coverage", Permission.READ)
def show_event_coverage(event: Event) -> list[HourOutput]:
    """Places needed and filled, averaged over each hour."""
    return HourOutput.each(overview.coverage(event))


serve(locations, f"{EVENT}/locations", LocationOutput)
serve(sections, f"{EVENT}/sections", SectionOutput, with_list=False)
serve(time_slots, f"{EVENT}/time-slots", TimeSlotOutput, with_list=False)


@api.get(f"{EVENT}/sections", Permission.READ_ROTA)
def list_sections(actor: Actor, event: Event) -> list[SectionOutput]:
    """A sub-event also lists the sections that span its festival."""
    return SectionOutput.each(sections.readable(actor, sections.all(event)))


@api.get(f"{EVENT}/time-slots", Permission.READ)
def list_time_slots(event: Event, query: TimeSlotFilter) -> list[ListedTimeSlot]:
    slots = time_slots.related(event, parent=query.include_parent, children=query.include_children)
    return [ListedTimeSlot.of(slot, source=_source(slot, event)) for slot in slots]


@api.post(f"{EVENT}/sections/reorder", Permission.PLAN)
def reorder_sections(actor: Actor, event: Event, body: SectionOrder) -> list[SectionOutput]:
    sections.reorder(actor, event, body.section_ids)
    return SectionOutput.each(sections.all(event))


@api.post(f"{EVENT}/sections/auto-accept", Permission.PLAN)
def set_auto_accept(actor: Actor, event: Event, body: AutoAcceptInput) -> list[SectionOutput]:
    """Sets `crew_auto_accepts` on all the event's own sections. Claims that wait already keep waiting."""
    sections.set_auto_accept(actor, event, body)
    return SectionOutput.each(sections.all(event))


@api.get(f"{EVENT}/sections/registration-settings", Permission.PLAN)
def list_registration_settings(event: Event) -> list[RegistrationSetting]:
    """One entry for each section name in the whole festival."""
    return [
        RegistrationSetting.of(group[0], section_count=len(group), section_ids=[section.id for section in group])
        for group in sections.by_name(event)
    ]


@api.put(f"{EVENT}/sections/registration-settings", Permission.PLAN)
def update_registration_setting(
    actor: Actor, event: Event, body: RegistrationSettingInput
) -> list[RegistrationSetting]:
    sections.update_registration_setting(actor, event, body)
    return list_registration_settings(event)


@api.get(f"{ORG}/section-categories", Permission.READ)
def list_section_categories(org: Organisation) -> list[str]:
    return sections.categories(org)


def _source(slot: TimeSlot, event: Event) -> str:
    is_own = slot.event_id == event.id
    if event.parent_event_id:
        return "sub_event" if is_own else "festival"
    return "own" if is_own else slot.event_id
