"""What comes out."""

from app.core.outputs import Instant, Output
from app.people.models import PersonStatus
from app.registrations.models import PaymentStatus, RegistrationStatus, Wait


class AddonOutput(Output):
    id: str
    event_id: str
    name: str
    description: str | None
    price_cents: int
    stock: int | None
    taken: int
    available: int | None
    sort_order: int


class TicketTypeOutput(AddonOutput):
    valid_event_ids: list[str]
    sales_start: Instant | None
    sales_end: Instant | None
    requires_approval: bool
    is_on_sale: bool


class ProductName(Output):
    id: str
    name: str


class HolderOutput(Output):
    id: str
    first_name: str
    last_name: str
    full_name: str
    email: str | None
    phone: str | None
    status: PersonStatus


class TicketOutput(Output):
    id: str
    position: int
    person_id: str
    person: HolderOutput
    ticket_type_id: str
    ticket_type: ProductName
    price_cents: int
    cancelled_at: Instant | None


class AddonLineOutput(Output):
    addon_id: str
    addon: ProductName
    quantity: int
    price_cents: int


class RegistrationState(Output):
    id: str
    code: str
    status: RegistrationStatus
    waits_for: Wait | None
    expires_at: Instant | None
    payment_status: PaymentStatus
    currency: str
    total_cents: int
    due_cents: int


class Receipt(RegistrationState):
    manage_token: str
    manage_url: str


class RegistrationDetails(RegistrationState):
    event_id: str
    person_id: str
    first_name: str
    last_name: str
    email: str | None
    paid_cents: int
    refunded_cents: int
    refund_due_cents: int
    addons: list[AddonLineOutput]
    created_at: Instant
    confirmed_at: Instant | None
    ended_at: Instant | None


class RegistrationOutput(RegistrationDetails):
    tickets: list[TicketOutput]
    notes: str | None
