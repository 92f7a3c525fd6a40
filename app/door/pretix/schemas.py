"""What goes in."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from app.core.fields import Line, Moment, Slug, Token
from app.core.inputs import Input
from app.door.schemas import DeviceTime

MOST_PER_PAGE = 1000


def _with_its_plus(value: object) -> object:
    """A script that does not escape the offset's + sends a space."""
    return value.replace(" ", "+") if isinstance(value, str) and "T" in value else value


def _in_utc_unless_said(moment: datetime) -> datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


Number = Annotated[int, Field(ge=1, lt=2**63)]
Since = Annotated[Moment, BeforeValidator(_with_its_plus), AfterValidator(_in_utc_unless_said)]
OrderStatus = Literal["p", "n", "e", "c"]
Direction = Literal["entry", "exit"]


class SlugInput(Input):
    event_slug: Slug = Field(description="Paired devices have to choose the event again after a change.")


class DeviceDetails(Input):
    hardware_brand: Line | None = None
    hardware_model: Line | None = None
    os_name: Line | None = None
    os_version: Line | None = None
    software_brand: Line | None = None
    software_version: Line | None = None


class Initialisation(DeviceDetails):
    token: Token


class Pages(Input):
    page: int = Field(1, ge=1, le=1_000_000)
    page_size: Annotated[int, Field(ge=1), AfterValidator(lambda size: min(size, MOST_PER_PAGE))] | None = None


class EventFilter(Pages):
    ends_after: Since | None = None
    ordering: Line | None = None


class OrderFilter(Pages):
    modified_since: Since | None = None
    created_since: Since | None = None
    testmode: bool = False
    status: OrderStatus | None = None
    code: Line | None = None
    email: Line | None = None
    ordering: Line | None = None


class PositionFilter(Pages):
    search: Line | None = None
    secret: Line | None = None
    order: Line | None = None
    item: Number | None = None
    order__status: OrderStatus | None = None
    has_checkin: bool | None = None
    ignore_status: bool = False


class ListChoice(Input):
    lists: list[Number] = Field(min_length=1, max_length=50)


class Redemption(Input):
    type: Direction = "entry"
    nonce: Token | None = None
    force: bool = False
    datetime: DeviceTime | None = None
    ignore_unpaid: bool = False
    canceled_supported: bool = False


class RedemptionOnLists(Redemption, ListChoice):
    secret: str
    canceled_supported: bool = True


class FailedScan(Input):
    raw_barcode: str = ""
    error_reason: str
    type: Direction = "entry"
    nonce: Token | None = None
    datetime: DeviceTime | None = None
