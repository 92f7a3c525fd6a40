"""What comes out."""

from typing import Literal

from pydantic import Field

from app.core.outputs import Instant, Output
from app.door.models import Client, DeviceStatus, Reason, ScanStatus, ScanType
from app.payments.models import AttemptStatus, Method
from app.registrations.replies import ProductName


class DeviceOutput(Output):
    id: str
    event_id: str
    name: str
    client: Client
    status: DeviceStatus
    paired_at: Instant | None
    last_seen_at: Instant | None
    last_synced_at: Instant | None
    revoked_at: Instant | None
    was_replayed: bool = Field(description="It was revoked because a spent refresh token came back.")


class NewDevice(DeviceOutput):
    pairing_token: str
    pairing_expires_at: Instant
    pairing_text: str = Field(description="What the QR code holds.")
    pairing_qr: str = Field(description="The QR code, as a data URL.")


class DoorOutput(Output):
    id: str
    name: str
    is_open: bool = Field(description="Passes work in every status but draft and closed.")


class DeviceSession(Output):
    access_token: str
    token_type: Literal["Bearer"] = "Bearer"  # noqa: S105
    expires_in: int
    device: DeviceOutput
    organisation_id: str
    event_id: str
    doors: list[DoorOutput] = Field(description="The device's event, then its sub-events.")


class EntrantOutput(Output):
    """What a door may know of someone. It has no address and no number."""

    id: str
    full_name: str
    category: str = Field(description="The ticket type, else the crowd type.")
    is_attendee: bool = Field(description="An attendee's pass admits once, until they are scanned out.")
    code: str | None
    addons: list[str]
    admissible: bool
    refusal: Reason | None
    due_cents: int
    checked_in: bool = Field(description="They are inside.")
    entered_at: Instant | None
    answers: dict[str, str] = Field(description="By the field's slug, as text.")


class SyncedEntrant(EntrantOutput):
    secret_hash: str | None = Field(description="SHA-256, in hex, of the scanned text, trimmed and in lower case.")
    revoked_hashes: list[str]


class ScanOutput(Output):
    id: str
    event_id: str
    person_id: str | None
    full_name: str | None
    type: ScanType | None
    status: ScanStatus
    reason: Reason | None
    idempotency_key: str | None = Field(description="Online, the nonce.")
    occurred_at: Instant
    created_at: Instant
    is_offline: bool
    is_forced: bool
    is_flagged: bool = Field(description="One of two entries on the same ticket.")
    needs_review: bool
    as_sent: str | None
    undone_at: Instant | None
    resolved_at: Instant | None
    device_id: str | None
    user_id: str | None


class CheckinOutput(ScanOutput):
    person: EntrantOutput | None


class FieldOutput(Output):
    slug: str
    label: str


class Chunk(Output):
    persons: list[SyncedEntrant]
    removed: list[str]
    fields: list[FieldOutput]
    has_more: bool
    cursor: str | None
    checkpoint: str = Field(description="Keep it once `has_more` is false.")
    door: DoorOutput
    currency: str
    currency_decimals: int
    timezone: str


class MutationResult(Output):
    idempotency_key: str | None
    status: Literal["applied", "duplicate", "rejected"]
    reason: Reason | None = None


class UploadResult(Output):
    results: list[MutationResult]


class Headcount(Output):
    expected: int = Field(description="Those who are approved or have a valid ticket, paid or not.")
    arrived: int
    inside: int


class CategoryCount(Headcount):
    name: str


class Counts(Headcount):
    categories: list[CategoryCount]
    conflicts: int


class DoorAttempt(Output):
    method: Method
    status: AttemptStatus
    checkout_url: str | None
    checkout_qr: str | None = Field(description="That address as a QR code, in a data URL.")


class DoorPayment(Output):
    due_cents: int = Field(description="For the whole registration.")
    currency: str
    currency_decimals: int
    can_be_paid: bool
    has_sumup: bool
    readers: list[ProductName]
    attempt: DoorAttempt | None = Field(description="The latest.")
