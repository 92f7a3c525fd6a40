"""Files that go with a mail. A letter only names them: each is made as the mail leaves, so it is never out of date."""

import logging
from collections.abc import Callable

from pydantic import BaseModel

from app.core.db import discard_changes
from app.core.i18n import Choice, _l
from app.core.outages import is_outage
from app.core.storage import Download

log = logging.getLogger(__name__)


class AttachmentKind(Choice):
    TICKETS = "tickets", _l("Tickets")
    RECEIPT = "receipt", _l("Receipt")
    PASS = "pass", _l("Pass")


class Attachment(BaseModel):
    kind: AttachmentKind
    subject_id: str
    is_essential: bool = False  # The mail has no point without it, and waits until it can be made.
    was_left_out: bool = False  # At the last try.


Maker = Callable[[str], Download | None]
_MAKERS: dict[AttachmentKind, Maker] = {}


def attached_as(kind: AttachmentKind) -> Callable[[Maker], Maker]:
    """Declare how to make the file from its subject's id. It is asked outside any write, and may say `None`."""

    def declare(maker: Maker) -> Maker:
        _MAKERS[kind] = maker
        return maker

    return declare


def file_of(attachment: Attachment) -> Download | None:
    try:
        return _MAKERS[attachment.kind](attachment.subject_id)
    except Exception as error:
        discard_changes()
        if attachment.is_essential or is_outage(error):
            raise
        # The error's own text could quote the document.
        log.error("Could not attach %s of %s: %s", attachment.kind, attachment.subject_id, type(error).__name__)
        return None
