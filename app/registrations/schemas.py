"""What goes in. No price does: those come from the event's own products."""

from typing import Annotated

from pydantic import AfterValidator, Field

from app.core.fields import Cents, Count, Email, Id, Ids, Moment, Name, NameOrBlank, Phone, Prose, Token
from app.core.i18n import _
from app.core.inputs import Input
from app.forms.schemas import Values

MAX_COMPANIONS, MAX_ADDONS, MAX_QUANTITY = 19, 20, 20


class AddonInput(Input):
    name: Name
    description: Prose | None = None
    price_cents: Cents
    stock: Count | None = Field(None, description="`null` is no limit.")
    sort_order: Count = 0


class TicketTypeInput(AddonInput):
    valid_event_ids: Ids = Field([], description="The event or its sub-events. Empty is all of them.")
    sales_start: Moment | None = None
    sales_end: Moment | None = None
    requires_approval: bool = False


class AddonChoice(Input):
    addon_id: Id
    quantity: Annotated[Count, Field(ge=1, le=MAX_QUANTITY)] = 1


def _each_once(choices: list[AddonChoice]) -> list[AddonChoice]:
    if len({choice.addon_id for choice in choices}) < len(choices):
        raise ValueError(_("Give each add-on only once."))
    return choices


Addons = Annotated[list[AddonChoice], Field(max_length=MAX_ADDONS), AfterValidator(_each_once)]


class HolderDetails(Input):
    first_name: Name
    last_name: NameOrBlank = ""
    values: Values = {}


class OwnChanges(HolderDetails):
    phone: Phone | None = None


class Holder(HolderDetails):
    ticket_type_id: Id


class DeskChanges(Holder):
    """The names, `ticket_type_id` and `values` are the buyer's own."""

    email: Email | None = None
    phone: Phone | None = None
    addons: Addons = []
    notes: Prose | None = Field(None, description="For organisers only.")


class Order(Holder):
    idempotency_key: Token | None = None
    email: Email | None = None
    phone: Phone | None = None
    addons: Addons = []
    companions: list[Holder] = Field([], max_length=MAX_COMPANIONS)
    join_waitlist: bool = Field(False, description="If a ticket is sold out, wait for it in place of a 422.")


class DeskOrder(Order):
    notes: Prose | None = Field(None, description="For organisers only.")


class PublicOrder(Order):
    idempotency_key: Token = Field(description="Random. Whoever sends it again with the same body gets the same reply.")
    email: Email
    captcha_token: Prose | None = Field(None, exclude=True)


class Cancellation(Input):
    reason: Annotated[Prose, Field(max_length=1000)] | None = Field(None, description="The buyer is mailed this.")
