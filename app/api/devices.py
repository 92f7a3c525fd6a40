from flask import Response, after_this_request

from app.api.door import EVENT, PREFIX, api
from app.core.actor import Actor
from app.core.errors import NotAllowed, NotSignedIn
from app.core.permissions import Permission
from app.core.queries import find
from app.core.settings import settings
from app.door import devices, tokens
from app.door.downloading import describe_door
from app.door.models import Device
from app.door.pairing_codes import describe_new
from app.door.replies import DeviceOutput, DeviceSession, NewDevice
from app.door.schemas import DeviceInput, PairingInput
from app.edge import limits
from app.edge.gate import Access
from app.edge.incoming import is_from_another_site, stranger
from app.events.models import Event

REFRESH_COOKIE = "muster_refresh"


@api.get(f"{EVENT}/devices", Permission.MANAGE_DOOR)
def list_devices(event: Event) -> list[DeviceOutput]:
    """Also those of its sub-events, and revoked ones."""
    return DeviceOutput.each(devices.list_devices(event))


@api.post(f"{EVENT}/devices", Permission.MANAGE_DOOR, status=201)
def create_device(actor: Actor, event: Event, body: DeviceInput) -> NewDevice:
    """The pairing token is shown only now. It works once, within a day."""
    return describe_new(*devices.add_device(actor, event, body))


@api.delete(f"{EVENT}/devices/<device>", Permission.MANAGE_DOOR)
def revoke_device(actor: Actor, device: Device) -> None:
    """It stops working at once, and stays in the list."""
    devices.revoke(actor, device)


@api.post("/auth/devices/pair", Access.PUBLIC, limits=limits.SPENT_LINK)
def pair_device(body: PairingInput) -> DeviceSession:
    """Send `access_token` as the bearer token. The cookie `muster_refresh` gets a new one at `/auth/refresh`."""
    _refuse_another_site()
    return _session(tokens.pair(stranger(), body))


@api.post("/auth/devices/unpair", Access.PUBLIC)
def unpair_device(actor: Actor) -> None:
    """A device revokes itself, with its access token."""
    if actor.device is None:
        raise NotSignedIn
    devices.revoke(actor, find(Device, actor.device.id))


def refreshed(token: str) -> DeviceSession:
    _refuse_another_site()
    return _session(tokens.refresh(stranger(), token))


def _refuse_another_site() -> None:
    if is_from_another_site():
        raise NotAllowed


def _session(issued: tokens.Tokens) -> DeviceSession:
    @after_this_request
    def set_cookie(response: Response) -> Response:
        if response.status_code < 400:
            response.set_cookie(
                REFRESH_COOKIE,
                issued.refresh,
                tokens.REFRESH_LIFETIME,
                path=f"{PREFIX}/auth",
                secure=settings().is_https,
                httponly=True,
                samesite="Strict",
            )
        return response

    device = issued.device
    return DeviceSession.of(
        device,
        access_token=issued.access,
        expires_in=int(tokens.ACCESS_LIFETIME.total_seconds()),
        device=device,
        doors=[describe_door(each) for each in devices.doors_of(device)],
    )
