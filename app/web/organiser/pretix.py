"""Pairing pretixSCAN, and what pretix's API calls the event and its parts."""

from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField, StringField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.queries import chosen
from app.core.settings import settings
from app.door import devices
from app.door.models import Client
from app.door.pairing_codes import describe_new
from app.door.pretix import catalogue, naming
from app.door.pretix.schemas import SlugInput
from app.door.schemas import DeviceInput
from app.edge.lookups import ORGANISATION
from app.events.events import sub_events
from app.events.family import with_sub_events
from app.events.models import Event
from app.web.door import Pages, done
from app.web.forms import Form, named
from app.web.organiser.shared import EVENT

pages = Pages("pretix_settings", f"{EVENT}/door/pretix", ORGANISATION)


class DeviceForm(Form):
    model = DeviceInput

    name = StringField(_l("Name"), description=_l("Where it will be, for example “North gate”."))
    door = SelectField(_l("Door"), description=_l("A device for the whole event can also scan for each sub-event."))

    def __init__(self, event: Event) -> None:
        super().__init__()
        self.door.choices = named([event, *sub_events(event)])
        if len(self.door.choices) == 1:
            del self["door"]

    def values(self) -> dict[str, object]:
        return super().values() | {"client": Client.PRETIXSCAN}


class SlugForm(Form):
    model = SlugInput

    event_slug = StringField(_l("Event slug"), render_kw={"autocapitalize": "none", "spellcheck": "false"})


@pages.get("", Permission.MANAGE_DOOR)
def index(actor: Actor, event: Event) -> ResponseReturnValue:
    return render_template("organiser/pretix/index.html", mapping=catalogue.mapping_of(actor, event))


@pages.form("/devices/new", Permission.MANAGE_DOOR)
def new_device(actor: Actor, event: Event) -> ResponseReturnValue:
    form = DeviceForm(event)
    if form.is_submitted():
        with form.catching():
            door_id = str(form.values().get("door") or event.id)
            door = chosen("door", Event, door_id, Event.id.in_(with_sub_events(event.id)))
            device = describe_new(*devices.add_device(actor, door, form.parse(DeviceInput)))
            return render_template("organiser/pretix/pairing.html", device=device, url=settings().base_url)
    return form.render("form.html", heading=_("Add a pretixSCAN device"), button=_("Show the pairing code"))


@pages.form("/slug", Permission.MANAGE_DOOR)
def change_slug(actor: Actor, event: Event) -> ResponseReturnValue:
    form = SlugForm(event_slug=naming.slug_of(event))
    if form.is_submitted():
        with form.catching():
            naming.change_slug(actor, event, form.parse(SlugInput))
            return done(url_for(".index"), _("The slug is saved."))
    warning = _(
        "Scripts that use the old slug stop working, and each paired device stops downloading until someone "
        "chooses the event on it again. Do not change it while the door is open."
    )
    return form.render("form.html", heading=_("Change the event slug"), intro=warning)
