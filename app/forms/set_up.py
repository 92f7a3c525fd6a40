"""What a new organisation and a new event start with."""

from sqlalchemy import select, update

from app.core.actor import Actor
from app.core.db import db, lock, writing
from app.core.i18n import _, speaking
from app.core.ids import new_id
from app.core.queries import all_of, any_of, live
from app.events.models import Event
from app.forms import ready_made
from app.forms.forms import make_form
from app.forms.models import FormField, FormSchema, FormTemplate, LibraryField, Purpose
from app.forms.schemas import Definition, FormInput
from app.jobs.queue import job
from app.organisations.models import Organisation
from app.resources import added


@added.connect_via(Organisation)
def give_catalogue(_kind: type, *, actor: Actor, row: Organisation) -> None:
    ready = {"organisation_id": row.id, "is_system": True}
    with speaking(row.locale):
        for purpose, definition in ready_made.templates().items():
            name = _("Contact form") if purpose is Purpose.CUSTOM else purpose.label
            snapshot = Definition.parse(definition).model_dump(mode="json")
            db.session.add(FormTemplate(name=name, purpose=purpose, schema_snapshot=snapshot, **ready))
        for place, field in enumerate(ready_made.library()):
            db.session.add(LibraryField(name=field["label"], definition=field, sort_order=place, **ready))


@added.connect_via(Event)
def give_sign_up_form(_kind: type, *, actor: Actor, row: Event) -> None:
    """It is published from the start: the event's status decides when it opens."""
    if row.parent_event_id:
        return
    with speaking(row.organisation.locale):
        data = FormInput(
            **ready_made.sign_up_name(), purpose=Purpose.EVENT_REGISTRATION, event_id=row.id, is_default=True
        )
        schema = make_form(actor, row.organisation, data, Definition.parse(ready_made.sign_up_form()))
    schema.is_published, schema.public_token = True, new_id()
    db.session.execute(update(FormField).filter_by(form_schema_id=schema.id).values(is_standard=True))


@job("forms.set_up")
def catch_up() -> None:
    """For organisations and events that are older than forms. The migration that adds forms queues it."""
    for organisation in all_of(live(Organisation)):
        with writing():
            lock(organisation)
            if not any_of(select(FormTemplate.id).filter_by(organisation_id=organisation.id)):
                give_catalogue(Organisation, actor=Actor(), row=organisation)
            has_form = select(FormSchema.id).where(FormSchema.event_id == Event.id, FormSchema.is_default).exists()
            for event in all_of(live(Event, Event.organisation_id == organisation.id, ~has_form)):
                give_sign_up_form(Event, actor=Actor(), row=event)
