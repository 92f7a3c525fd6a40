"""Orders and their positions."""

from datetime import timedelta

from flask import Response, after_this_request

from app.api.pretix.door import EVENT, idempotency_key, pretix
from app.core.actor import Actor
from app.core.clock import now
from app.core.permissions import Permission
from app.core.queries import Page
from app.door.pretix import orders
from app.door.pretix.orders import Order
from app.door.pretix.positions import Positions
from app.door.pretix.replies import Json, instant
from app.door.pretix.schemas import OrderFilter, PositionFilter
from app.events.models import Event

ORDER = f"{EVENT}/orders/<order>"

# A change gets its time only once it is committed, so this need only cover servers whose clocks differ.
_OVERLAP = timedelta(seconds=5)


@pretix.get(f"{EVENT}/orders/", Permission.READ)
def list_orders(actor: Actor, festival: Event, query: OrderFilter) -> Page[Json]:
    generated = instant(now() - _OVERLAP)

    @after_this_request
    def stamp(response: Response) -> Response:
        response.headers["X-Page-Generated"] = generated
        return response

    return orders.list_orders(actor, festival, query)


@pretix.get(f"{ORDER}/", Permission.READ)
def show_order(actor: Actor, order: Order) -> Json:
    return orders.describe_order(actor, order)


@pretix.post(f"{ORDER}/mark_paid/", Permission.SELL, workflow=True)
def mark_paid(actor: Actor, order: Order) -> Json:
    orders.mark_paid(actor, order, idempotency_key())
    return orders.describe_order(actor, order)


@pretix.post(f"{ORDER}/mark_canceled/", Permission.SELL, workflow=True)
def mark_cancelled(actor: Actor, order: Order) -> Json:
    orders.mark_cancelled(actor, order, idempotency_key())
    return orders.describe_order(actor, order)


@pretix.get(f"{EVENT}/orderpositions/", Permission.READ)
def list_positions(actor: Actor, festival: Event, query: PositionFilter) -> Page[Json]:
    return Positions.at_event(actor, festival).page(query, is_list=False)
