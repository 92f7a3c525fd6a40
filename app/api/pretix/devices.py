"""What a device asks about itself and about the server."""

from uuid import uuid4

from flask import Response, request

from app.api.pretix.door import pretix
from app.core.actor import Actor
from app.door import devices
from app.door.pretix import pairing
from app.door.pretix.events import device_of
from app.door.pretix.replies import Json
from app.door.pretix.schemas import DeviceDetails, Initialisation
from app.edge import limits
from app.edge.gate import Access


@pretix.post("/device/initialize", Access.PUBLIC, limits=limits.SPENT_LINK)
def initialise_device(actor: Actor, body: Initialisation) -> Json:
    return pairing.initialise(actor, body)


@pretix.post("/device/update", Access.DEVICE)
def update_device(actor: Actor, body: DeviceDetails) -> Json:
    return pairing.update(actor, body) | _token_as_sent()


@pretix.post("/device/roll", Access.DEVICE)
def roll_token(actor: Actor) -> Json:
    return pairing.roll(actor)


@pretix.post("/device/revoke", Access.DEVICE)
def revoke_device(actor: Actor) -> Json:
    devices.revoke(actor, device := device_of(actor))
    return pairing.describe_device(device)


@pretix.get("/device/info", Access.DEVICE)
def show_device(actor: Actor) -> Json:
    device = pairing.describe_device(device_of(actor))
    return {"device": device, "server": {"version": pairing.VERSION}, "medium_key_sets": []}


@pretix.get("/device/eventselection", Access.DEVICE)
def select_event() -> Response:
    """A device has one event, so it never needs to switch."""
    return Response(status=304)


@pretix.get("/version", Access.KEY_OR_DEVICE)
def show_version() -> Json:
    return pairing.VERSION


@pretix.post("/upload", Access.KEY_OR_DEVICE, workflow=True)
def take_file() -> tuple[Json, int]:
    """For an answer at check-in. No question is asked there, so like any such answer it is not kept."""
    return {"id": f"file:{uuid4()}"}, 201


def _token_as_sent() -> Json:
    return {"api_token": request.headers["Authorization"].split()[-1]}
