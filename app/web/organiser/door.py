"""The door on a laptop with a network, and the sync centre. Phones get the scanner."""

from flask import render_template, request
from flask.typing import ResponseReturnValue
from wtforms import StringField

from app.core.actor import Actor
from app.core.crypto import new_token
from app.core.db import writing
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.door import devices, log, scanning, uploading
from app.door.entrants import Entrants
from app.door.models import Device, Scan, ScanStatus
from app.door.pairing_codes import describe_new
from app.door.replies import EntrantOutput
from app.door.rules import is_open
from app.door.schemas import CheckinInput, DeviceInput, DoorPaymentInput, Resolution, ScanFilter
from app.edge.lookups import ORGANISATION
from app.events.events import sub_events
from app.events.models import Event
from app.passes.passes import hash_of
from app.payments import by_hand
from app.people.models import Person
from app.registrations.models import Registration
from app.web.door import Pages, go_back
from app.web.forms import Form
from app.web.organiser.shared import EVENT

pages = Pages("door", f"{EVENT}/door", ORGANISATION)


class DeviceForm(Form):
    model = DeviceInput

    name = StringField(_l("Name"), description=_l("For example “North gate 1”."))


@pages.form("", Permission.CHECK_IN, workflow=True)
def index(actor: Actor, event: Event) -> ResponseReturnValue:
    """One box takes both: what is no pass is looked up as a name, and is turned away if it is none either."""
    sent = {"type": request.form.get("direction", "entry")} | request.form.to_dict()
    text = sent.get("secret", "").strip()
    may_be_a_name = text.isprintable() and scanning.holder_of(event, text).person_id is None
    if found := Entrants(event).find(text) if may_be_a_name else None:
        return _door(event, found=found)
    is_scan = text or sent.get("person_id")
    return _door(event, outcome=scanning.check_in(actor, event, CheckinInput.parse(sent)) if is_scan else None)


@pages.post("/persons/<ticket_holder>/cash", Permission.TAKE_PAYMENT, workflow=True)
def take_cash(actor: Actor, event: Event, ticket_holder: Person, registration: Registration) -> ResponseReturnValue:
    sent = request.form.to_dict()
    with writing():
        by_hand.enter_payment(
            actor, registration, DoorPaymentInput.parse(sent | {"idempotency_key": sent.get("nonce")})
        )
    entry = CheckinInput.parse({"person_id": ticket_holder.id, "nonce": sent.get("nonce")})
    return _door(event, outcome=scanning.check_in(actor, event, entry))


@pages.get("/counts", Permission.CHECK_IN)
def counts(event: Event) -> ResponseReturnValue:
    return render_template("organiser/door/counts.html", counts=Entrants(event).counts())


@pages.get("/sync", Permission.MANAGE_DOOR)
def sync_centre(event: Event, query: ScanFilter) -> ResponseReturnValue:
    query.needs_review = True
    return render_template(
        "organiser/door/sync.html", devices=devices.list_devices(event), page=log.list_scans(event, query)
    )


@pages.get("/scans", Permission.MANAGE_DOOR)
def scans(event: Event, query: ScanFilter) -> ResponseReturnValue:
    page, listed = log.list_scans(event, query), devices.list_devices(event)
    return render_template("organiser/door/scans.html", page=page, devices=listed, statuses=ScanStatus)


@pages.post("/scans/<scan>/resolve", Permission.MANAGE_DOOR)
def resolve(actor: Actor, scan: Scan) -> ResponseReturnValue:
    uploading.resolve(actor, scan, Resolution.parse({"action": request.form.get("resolution", "dismiss")}))
    return go_back(_("The conflict is resolved."))


@pages.form("/devices/new", Permission.MANAGE_DOOR)
def add_device(actor: Actor, event: Event) -> ResponseReturnValue:
    form = DeviceForm()
    if form.is_submitted():
        with form.catching():
            new = describe_new(*devices.add_device(actor, event, form.parse(DeviceInput)))
            return render_template("organiser/door/pairing.html", new=new)
    intro = _("It can scan, search names and take payments at %(event)s, and nothing else.", event=event.name)
    return form.render("form.html", heading=_("Add a scanner"), intro=intro, button=_("Show the pairing code"))


@pages.post("/devices/<device>/revoke", Permission.MANAGE_DOOR)
def revoke_device(actor: Actor, device: Device) -> ResponseReturnValue:
    devices.revoke(actor, device)
    return go_back(_("Revoked %(name)s.", name=device.name))


def _door(event: Event, outcome: scanning.Outcome | None = None, found: list[EntrantOutput] | None = None) -> str:
    entrants = Entrants(event)
    return render_template(
        "organiser/door/index.html",
        found=found,
        outcome=outcome,
        secret_hash=hash_of(request.form["secret"]) if "secret" in request.form else None,
        nonce=new_token(),
        counts=entrants.counts(),
        labels={field.slug: field.label for field in entrants.fields},
        is_open=is_open(event),
        sub_events=sub_events(event),
    )
