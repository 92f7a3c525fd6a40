"""Scanning, searching and counting on a check-in list."""

from flask import request

from app.api.pretix.door import LIST, ORG, idempotency_key, pretix
from app.core.actor import Actor
from app.core.errors import Invalid, NotAllowed
from app.core.permissions import Permission
from app.core.queries import Page
from app.door.pretix import positions, redeeming
from app.door.pretix.positions import Positions
from app.door.pretix.replies import Json
from app.door.pretix.schemas import FailedScan, ListChoice, PositionFilter, Redemption, RedemptionOnLists
from app.events.models import Event
from app.organisations.models import Organisation


@pretix.post(f"{ORG}/checkinrpc/redeem/", Permission.CHECK_IN, workflow=True)
def redeem(actor: Actor, org: Organisation, body: RedemptionOnLists) -> tuple[Json, int]:
    door = redeeming.door_for(redeeming.doors_named(actor, org, body.lists), body.secret)
    return redeeming.redeem(actor, door, body.secret, body, idempotency_key())


@pretix.post(f"{LIST}/positions/<text:secret>/redeem/", Permission.CHECK_IN, workflow=True)
def redeem_on_list(actor: Actor, checkin_list: Event, secret: str, body: Redemption) -> tuple[Json, int]:
    return redeeming.redeem(actor, checkin_list, secret, body, idempotency_key())


@pretix.post(f"{LIST}/failed_checkins/", Permission.CHECK_IN, workflow=True)
def note_failed_checkin(actor: Actor, checkin_list: Event, body: FailedScan) -> tuple[Json, int]:
    redeeming.note_failure(actor, checkin_list, body, idempotency_key())
    return body.model_dump(mode="json", include={"error_reason", "type", "nonce"}), 201


@pretix.get(f"{ORG}/checkinrpc/search/", Permission.READ)
def search_lists(actor: Actor, org: Organisation, query: PositionFilter) -> Page[Json]:
    numbers = ListChoice.parse({"lists": request.args.getlist("list")}).lists
    try:
        doors = redeeming.doors_named(actor, org, numbers)
    except Invalid as refusal:
        raise NotAllowed(refusal.message) from None
    return positions.search_lists(actor, doors, query)


@pretix.get(f"{LIST}/positions/", Permission.READ)
def list_positions_on_list(actor: Actor, checkin_list: Event, query: PositionFilter) -> Page[Json]:
    return positions.search_lists(actor, [checkin_list], query)


@pretix.get(f"{LIST}/status/", Permission.READ)
def show_status(actor: Actor, checkin_list: Event) -> Json:
    return Positions.on_list(actor, checkin_list).status()
