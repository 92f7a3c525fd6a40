"""The order form of the shop and the desk, and its parts. templates/macros/orders.html draws them."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from types import SimpleNamespace
from typing import Any, TypeVar

from flask import request
from flask.typing import ResponseReturnValue
from wtforms import StringField

from app.core.crypto import digest, new_token
from app.core.currencies import in_major_units
from app.core.i18n import _l
from app.core.inputs import with_optional_keys
from app.forms.access import Viewer
from app.forms.answer_sheet import AnswerSheet
from app.forms.field_types import Question
from app.forms.page_drafts import is_key
from app.registrations import questions, stock
from app.registrations.models import Addon, Product, Ticket, TicketType
from app.registrations.schemas import MAX_COMPANIONS, MAX_QUANTITY, HolderDetails, Order
from app.registrations.storefront import Storefront, few_left, sales_start_ahead
from app.web.forms import HALF, Form
from app.web.questions import AnswerForm

DetailsT = TypeVar("DetailsT", bound=HolderDetails)
OrderT = TypeVar("OrderT", bound=Order)


class HolderAnswers(AnswerForm):
    def __init__(self, sheet: AnswerSheet, prefix: str = "") -> None:
        super().__init__(sheet, prefix)
        self.questions = [each for each in self.questions if questions.is_open(sheet, each)]

    def is_required(self, question: Question) -> bool:
        return question.field.is_required and not self.sheet.viewer.manages


class Quantities:
    """How many of each add-on."""

    def __init__(self, offered: list[Addon], held: Mapping[str, int] | None = None) -> None:
        self.offered, self.held = offered, held or {}
        self.errors: dict[str, list[str]] = {each.id: [] for each in offered}

    def typed(self, addon: Addon) -> str:
        return request.form.get(f"addon.{addon.id}", str(self.held.get(addon.id, 0))).strip() or "0"

    def count(self, addon: Addon) -> int:
        return next((each for each in range(MAX_QUANTITY + 1) if str(each) == self.typed(addon)), 0)

    def most(self, addon: Addon) -> int:
        """A number that was chosen stays on offer after it has sold out, so that nothing changes unseen."""
        to_be_had = MAX_QUANTITY if addon.available is None else addon.available + self.held.get(addon.id, 0)
        return max(min(to_be_had, MAX_QUANTITY), self.count(addon))

    def values(self) -> list[dict[str, str]]:
        return [{"addon_id": each.id, "quantity": self.typed(each)} for each in self._wanted]

    def field_for(self, path: str) -> Any:
        place = re.match(r"addons\.(\d+)\.", path)
        return place and SimpleNamespace(errors=self.errors[self._wanted[int(place[1])].id])

    @cached_property
    def _wanted(self) -> list[Addon]:
        return [each for each in self.offered if self.typed(each) != "0"]


class HolderForm(Form):
    """One ticket: whose it is, its type, and their answers."""

    first_name = StringField(_l("First name"), render_kw=HALF | {"required": True, "autocomplete": "off"})
    last_name = StringField(_l("Last name"), render_kw=HALF | {"autocomplete": "off"})
    ticket_type_id = StringField(_l("Ticket"))

    def __init__(self, sheet: AnswerSheet | None, prefix: str = "", **sources: Any) -> None:
        super().__init__(prefix=prefix, **sources)
        self.answers = sheet and HolderAnswers(sheet, prefix)
        if "phone" in self and self.answers and any(each.person_key == "phone" for each in self.answers.questions):
            del self["phone"]

    def values(self) -> dict[str, object]:
        return {field.short_name: self._value(field) for field in self} | {"values": self._given()}

    def field_for(self, path: str) -> Any:
        if self.answers and any(path == each.key for each in self.answers.questions):
            return SimpleNamespace(errors=self.answers.errors.setdefault(path, []))
        return super().field_for(path)

    def _given(self) -> dict[str, object]:
        return self.answers.given() if self.answers else {}


class TicketForm(HolderForm):
    """For a ticket that exists."""

    def __init__(self, ticket: Ticket, viewer: Viewer) -> None:
        form = questions.attendee_form(ticket.registration.event)
        sheet = questions.sheet_of(form, viewer, ticket.person) if form else None
        super().__init__(sheet, obj=ticket.person, ticket_type_id=ticket.ticket_type_id)

    def changes(self, model: type[DetailsT]) -> DetailsT:
        typed = self.values()
        answers = typed.pop("values")  # There may be files among them, which are no JSON.
        parsed: DetailsT = with_optional_keys(model).parse(typed)
        return parsed.model_copy(update={"values": answers})


class OrderForm(HolderForm):
    """The buyer's own ticket, with companions and add-ons.

    A companion keeps the number that they came in with, so that removing one renames nobody's inputs.
    A subclass adds `email` and `phone`.
    """

    def __init__(self, shop: Storefront, viewer: Viewer) -> None:
        self.shop, self.viewer = shop, viewer
        super().__init__(self._blank_sheet())
        self.addons = Quantities(shop.addons)
        self.key = key if is_key(key := request.form.get("_key", "")) else new_token()
        self.step = request.form.get("_step")
        numbers = [int(each) for each in request.form.getlist("companion") if re.fullmatch(r"[0-9]{1,6}", each)]
        # One too many is kept, to be refused: dropping them would buy less than was asked for.
        kept = [each for each in dict.fromkeys(numbers) if self.step != f"remove {each}"][: MAX_COMPANIONS + 1]
        self.companions = {number: self.companion(number) for number in kept}
        if self.step == "add" and self.has_room:
            self._add_companion(max(numbers, default=0) + 1)
        if not self.is_submitted() and len(self._on_offer) == 1:
            self.ticket_type_id.data = self._on_offer[0].id

    @property
    def is_sent(self) -> bool:
        """Without JavaScript, a step such as adding a companion is a POST too."""
        return self.is_submitted() and not self.step

    @property
    def has_room(self) -> bool:
        return len(self.companions) < MAX_COMPANIONS

    @property
    def counts(self) -> Counter[str]:
        """By product id."""
        counts = Counter(holder.ticket_type_id.data or "" for holder in self._holders)
        return counts + Counter({each.id: self.addons.count(each) for each in self.shop.addons})

    @property
    def total_cents(self) -> int:
        counts = self.counts
        return sum(each.price_cents * counts[each.id] for each in self.shop.products)

    @property
    def is_short(self) -> bool:
        """Of a ticket that was chosen, there are not enough."""
        counts = self.counts
        return stock.shortage({each: counts[each.id] for each in self._on_offer}) is not None

    @property
    def may_have_to_wait(self) -> bool:
        return self.is_short or any(each.available == 0 for each in self._on_offer)

    @property
    def for_the_script(self) -> dict[str, object]:
        currency = self.shop.event.currency
        decimals = -in_major_units(1, currency).adjusted()
        return {"data-currency": currency, "data-decimals": decimals, "data-most": MAX_COMPANIONS}

    def can_be_chosen(self, ticket_type: TicketType) -> bool:
        return self.viewer.manages or (self.shop.event.sells_tickets and ticket_type.is_on_sale)

    def left(self, product: Product) -> int | None:
        return product.available if self.viewer.manages else few_left(product)

    starts = staticmethod(sales_start_ahead)

    def companion(self, number: int | str) -> HolderForm:
        return HolderForm(self._blank_sheet(), f"companions.{number}.")

    def values(self) -> dict[str, object]:
        others = {"companions": [each.values() for each in self.companions.values()], "addons": self.addons.values()}
        return super().values() | others | {"join_waitlist": "join_waitlist" in request.form}

    def order(self, model: type[OrderT], **extra: object) -> OrderT:
        """Its key follows from the page and from what was typed, so a double tap buys once, and whoever goes back
        and changes something buys again."""
        typed = self.values()
        return model.parse(typed | extra | {"idempotency_key": digest(json.dumps([self.key, typed]))})

    def field_for(self, path: str) -> Any:
        if within := re.fullmatch(r"companions\.(\d+)\.(.+)", path):
            return [*self.companions.values()][int(within[1])].field_for(within[2])
        return self.addons.field_for(path) or super().field_for(path)

    def render(self, template: str, **context: object) -> ResponseReturnValue:
        # The service stops at a missing name, and people should hear of all their mistakes at once.
        is_mistaken = any(field.errors for holder in self._holders for field in holder)
        for holder in self._holders if self.is_submitted() else ():
            if holder.answers:
                faults = questions.fill_first(holder.answers.sheet, holder.answers.given())
                holder.answers.errors |= faults if is_mistaken else {}
        return super().render(template, **context)

    @property
    def _holders(self) -> list[HolderForm]:
        return [self, *self.companions.values()]

    @property
    def _on_offer(self) -> list[TicketType]:
        return [each for each in self.shop.ticket_types if self.can_be_chosen(each)]

    def _blank_sheet(self) -> AnswerSheet | None:
        return questions.blank_sheet(self.shop.form, self.viewer) if self.shop.form else None

    def _add_companion(self, number: int) -> None:
        added = self.companions[number] = self.companion(number)
        added.ticket_type_id.data = self.ticket_type_id.data
        added.first_name.render_kw = added.first_name.render_kw | {"autofocus": True}
