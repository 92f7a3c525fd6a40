"""Importing a programme: one shift for each talk, matched by its guid. Each function opens its own write."""

from sqlalchemy import select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import lock, writing
from app.core.inputs import with_optional_keys
from app.core.permissions import Permission
from app.core.queries import first_of
from app.core.storage import Upload
from app.events.family import hold_plan
from app.events.models import Event
from app.events.sections import sections
from app.sheets import imports
from app.sheets.models import ImportKind, ImportStatus, SheetImport
from app.sheets.programme.changes import Changes, Step, changes_for
from app.sheets.programme.reading import Programme, read_programme
from app.sheets.programme.schemas import ProgrammeOptions, ProgrammeResult
from app.shifts import shifts
from app.shifts.parts import Part, Parts, own_times
from app.shifts.schemas import ShiftInput


def import_file(actor: Actor, event: Event, upload: Upload, options: ProgrammeOptions) -> ProgrammeResult:
    actor.require(Permission.PLAN, event.organisation_id)
    programme = read_programme(upload.content, event.timezone)
    if options.dry_run:
        return preview(event, programme, options).result
    with writing():
        return _store(actor, event, programme, options)


def keep(actor: Actor, event: Event, upload: Upload, section_id: str) -> SheetImport:
    """For a preview. It starts with the choices of that section's last import, or every shift would move."""
    actor.require(Permission.PLAN, event.organisation_id)
    programme, options = (
        read_programme(upload.content, event.timezone),
        ProgrammeOptions.parse({"section_id": section_id}),
    )
    sections.chosen(event, options.section_id)
    done = select(SheetImport).filter_by(event_id=event.id, kind=ImportKind.PROGRAMME, status=ImportStatus.COMPLETED)
    done = done.where(SheetImport.options["section_id"].as_string() == section_id)
    if last := first_of(done.order_by(SheetImport.updated_at.desc())):
        rooms = [room for room in last.options["rooms"] if room in programme.rooms]
        options = ProgrammeOptions.parse(
            last.options | {"rooms": rooms, "places": None, "overwrite": False, "force": False}
        )
    return imports.keep(actor, event, ImportKind.PROGRAMME, upload, len(programme.talks), options)


def programme_in(kept: SheetImport) -> Programme:
    return read_programme(imports.content_of(kept), kept.event.timezone)


def preview(event: Event, programme: Programme, options: ProgrammeOptions) -> Changes:
    return changes_for(sections.chosen(event, options.section_id), programme, options)


def confirm(actor: Actor, kept: SheetImport, programme: Programme, options: ProgrammeOptions) -> ProgrammeResult:
    actor.require(Permission.PLAN, kept.organisation_id)
    with writing():
        result = _store(actor, kept.event, programme, options)
        lock(kept)
        kept.options = options.model_dump(mode="json")
        imports.end(kept)
    return result


def _store(actor: Actor, event: Event, programme: Programme, options: ProgrammeOptions) -> ProgrammeResult:
    hold_plan(event, alone=True)
    section = sections.chosen(event, options.section_id)
    changes = changes_for(section, programme, options)
    result, additions = changes.result, changes.additions
    parts, home = Parts(section.event), Part(section.name, section.event, section)

    def values_of(step: Step) -> dict[str, object]:
        values = dict(step.values)
        if step.has_new_room:
            values["location_id"] = parts.location(step.room, home).stored(actor).id
        if step.is_retimed:
            slot, is_exact = parts.slot(step.starts, step.ends, home)
            values["time_slot_id"] = slot.stored(actor).id
            values |= own_times(step.starts, step.ends, step.shift, is_exact=is_exact)
        return values

    partly = with_optional_keys(ShiftInput)
    updates = {step.shift: partly.parse(values_of(step)) for step in changes.updates if step.shift}
    shifts.update_shifts(actor, event, updates, force=options.force)
    for step in additions:
        step.shift = shifts.create_shift(actor, section, ShiftInput.parse(values_of(step)))
    for step in changes.steps:
        if step.shift:
            step.shift.talk_guid, step.shift.talk_as_imported = step.talk.guid, step.as_imported
    if result.created or result.updated:
        audit.record(actor, "programme_imported", event, created=result.created, updated=result.updated)
    return result
