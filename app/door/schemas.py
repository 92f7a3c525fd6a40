"""What goes in."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, JsonValue, model_validator

from app.core.fields import Id, Line, Name, Token
from app.core.i18n import _
from app.core.inputs import Input
from app.core.queries import Paging
from app.door.models import Client, ScanStatus, ScanType
from app.payments.schemas import ManualInput

MOST_MUTATIONS, MOST_PERSONS = 1000, 5000


def _written_out(value: object) -> object:
    return value if isinstance(value, datetime) or (isinstance(value, str) and "T" in value.upper()) else "?"


DeviceTime = Annotated[datetime, BeforeValidator(_written_out)]
"""Any year, because a wrong clock is no reason to lose a scan. Without an offset it is in UTC."""


class DeviceInput(Input):
    name: Name
    client: Client = Client.MUSTER


class PairingInput(Input):
    pairing_token: Token
    fingerprint: Token = Field(description="Anything that tells this device from another. It is shown to organisers.")
    name: Name | None = None


class CheckinInput(Input):
    secret: str | None = Field(None, description="The text that was scanned, whatever it is.")
    person_id: Id | None = None
    secret_hash: Token | None = Field(None, description="With `person_id`: of the pass that they showed.")
    type: ScanType = ScanType.ENTRY
    nonce: Token | None = Field(None, description="Random. Sending it again gives 200, and stores nothing.")
    undoes: Token | None = Field(None, description="For `undo`: the nonce of the scan. Without it, the latest.")
    force: bool = Field(False, description="Let them in although the door says no. The scan keeps the reason.")

    @model_validator(mode="after")
    def _names_one_person(self) -> Self:
        if (self.secret is None) == (self.person_id is None):
            raise ValueError(_("Give either what was scanned or a person."))
        return self


class Mutation(Input):
    idempotency_key: Token
    type: ScanType
    person_id: Id
    occurred_at: DeviceTime
    secret_hash: Token | None = None
    undoes: Token | None = None
    force: bool = False


class AtEvent(Input):
    event_id: Id = Field(description="The event or the sub-event whose door this is.")


class BootstrapInput(AtEvent):
    limit: int = Field(2000, ge=1, description=f"Anything over {MOST_PERSONS} counts as {MOST_PERSONS}.")
    cursor: Token | None = Field(None, description="From the previous chunk, while `has_more`.")


class DeltaInput(BootstrapInput):
    checkpoint: Token = Field(description="From the last chunk of the previous bootstrap or delta.")


class UploadInput(AtEvent):
    mutations: list[JsonValue] = Field(
        max_length=MOST_MUTATIONS,
        description="In the order in which they were made, each `{idempotency_key, type, person_id, occurred_at, "
        "secret_hash?, undoes?, force?}`. One that cannot be read is rejected alone.",
    )
    sent_at: DeviceTime | None = Field(None, description="By the device's clock, which lets Muster correct that clock.")


class DoorPaymentInput(ManualInput):
    """A door takes what is due, from someone who stands there."""

    method: Literal["cash", "card"]
    force: Literal[False] = False


class Resolution(Input):
    action: Literal["dismiss", "apply"] = Field("dismiss", description="`apply` makes it count, as of now.")


class ScanFilter(Paging):
    status: ScanStatus | None = None
    needs_review: bool | None = None
    person_id: Id | None = None
    device_id: Id | None = None
    search: Line | None = Field(None, description="Words from the person's name.")


class EntrantSearch(Input):
    search: Line | None = Field(None, description="At least two letters of a name, or a registration's code.")
