"""What the clients were told. It is all that the checks know of the load."""

from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    CLAIM = "claims"
    ORDER = "orders"
    SCAN = "scans"
    UPLOAD = "uploads"
    MAIL = "mails"  # These count when they reach the mail server.
    PAGE = "pages"
    OTHER = "other requests"


WRITES = (Kind.CLAIM, Kind.ORDER, Kind.SCAN, Kind.UPLOAD, Kind.MAIL)
CONTESTED = (Kind.CLAIM, Kind.ORDER, Kind.SCAN)


class Answer(StrEnum):
    DONE = "done"
    BEATEN = "beaten"  # Full, sold out or already inside.
    UNAVAILABLE = "503"
    DROPPED = "no reply"
    WRONG = "wrong"


@dataclass(frozen=True)
class Exchange:
    kind: Kind
    answer: Answer
    began: float
    ended: float
    request: str = ""
    remark: str = ""


@dataclass
class Ledger:
    exchanges: list[Exchange] = field(default_factory=list)
    rows: list[tuple[str, str]] = field(default_factory=list)  # The table and the id of what was made.
    admissions: list[tuple[str, str]] = field(default_factory=list)  # The person and the scan's nonce.
    buyers: list[str] = field(default_factory=list)  # Each is owed a mail with their ticket.
    mailings: dict[str, list[str]] = field(default_factory=dict)  # By subject, who should get it.
    logos: dict[str, str] = field(default_factory=dict)  # By event, the file's SHA-256.
    files_sent: set[str] = field(default_factory=set)  # Also those that got no reply.
