"""Taking and giving back stock: the only code that moves a product's count."""

from collections.abc import Mapping

from app.core.db import db, lock, lock_name
from app.core.errors import NotFound, Refused
from app.core.i18n import _, ngettext
from app.registrations.models import Product, Registration


class SoldOut(Refused):
    code = "SOLD_OUT"


def hold_stock(event_id: str) -> None:
    """One lock for all that an event sells, so that a freed place goes to whoever waits before anyone else sees it."""
    lock_name(f"stock {event_id}")


def hold_registration(registration: Registration) -> None:
    """Before any change to it, or to its payments."""
    hold_stock(registration.event_id)
    db.session.flush()
    db.session.expire_all()  # Whoever held the stock before may have changed its tickets too.
    if registration.deleted_at:
        raise NotFound


def shortage(wanted: Mapping[Product, int]) -> SoldOut | None:
    for product, count in wanted.items():
        left = 0 if product.deleted_at else product.available
        if left is not None and count > left:
            few = ngettext(
                "Only %(num)s is left of “%(name)s”.", "Only %(num)s are left of “%(name)s”.", left, name=product.name
            )
            message = few if left else _("“%(name)s” is sold out.", name=product.name)
            return SoldOut(message, product_id=product.id, available=left)
    return None


def take(wanted: Mapping[Product, int]) -> None:
    """All of it, or none."""
    lock(*wanted)
    if refusal := shortage(wanted):
        raise refusal
    for product, count in wanted.items():
        product.taken += count


def give_back(held: Mapping[Product, int]) -> None:
    lock(*held)
    for product, count in held.items():
        product.taken -= count
