"""Text that is only read, and text that is agreed to or signed."""

import base64
import hashlib
from datetime import datetime
from functools import cached_property
from typing import Any

from app.core.clock import now
from app.core.fields import Name
from app.core.file_kinds import PNG, kind_of_file
from app.core.i18n import _, _l
from app.core.storage import Upload
from app.forms.field_types.question import BadAnswer, Question, shaped

DRAWING = "data:image/png;base64,"
LONGEST_DRAWING = 200_000


class Heading(Question):
    type_name, type_label, icon, widget = "HEADING", _l("Heading"), "heading", "heading"
    takes_answer = False


class Paragraph(Question):
    type_name, type_label, icon, widget = "PARAGRAPH", _l("Explanation"), "pilcrow", "explanation"
    takes_answer = False


class Statement(Question):
    @property
    def statement(self) -> str:
        return "\n".join(filter(None, [self.label, self.help_text]))


class Consent(Statement):
    type_name, type_label, icon, widget = "CONSENT", _l("Consent"), "shield-check", "consent"
    shape, has_choices, when_missing = bool, True, _l("Tick this to go on.")

    @cached_property
    def choices(self) -> dict[str, str]:
        return {"true": _("Agreed")}

    def clean(self, given: object) -> bool | None:
        return super().clean(given) or None  # Not agreeing is no answer, so it does not satisfy a required field.

    def evidence(self) -> dict[str, str]:
        schema = self.offer.schema
        return {"text": self.statement, "version": schema.consent_version or str(schema.version)}


class Signature(Statement):
    """Given as a PNG data URL, as a typed name for those who cannot draw, or as `{image, signer}`."""

    type_name, type_label, icon, widget = "SIGNATURE", _l("Signature"), "signature", "signature"
    when_missing = _l("Draw your signature, or type your name.")

    def clean(self, given: object) -> dict[str, Any] | None:
        if isinstance(given, str):
            given = {"image": given} if given.startswith("data:") else {"signer": given}
        if not isinstance(given, dict):
            raise BadAnswer(str(self.when_missing))
        image, signer = given.get("image") or None, given.get("signer") or None
        if image and not _is_drawing(image):
            raise BadAnswer(_("This drawing cannot be read. Clear it, and sign again."))
        return {"image": image, "signer": signer and shaped(Name, signer)} if image or signer else None

    def picks(self, answer: Any) -> list[bool]:
        return [True]

    def lines(self, answer: dict[str, Any]) -> list[str]:
        return [_("Signed by %(name)s", name=answer["signer"]) if answer["signer"] else _("Signed")]

    def to_page(self, answer: Any) -> list[str]:
        return [answer["image"] or "", answer["signer"] or ""] if answer else []

    def from_page(self, typed: list[str]) -> object:
        if self.standing and typed == self.to_page(self.standing):
            return self.standing  # Saving other answers must not sign again.
        return dict(zip(("image", "signer"), (part.strip() for part in typed), strict=False))

    def signed_at(self, answer: dict[str, Any]) -> datetime:
        return datetime.fromisoformat(answer["signed_at"])

    def sealed(self, answer: dict[str, Any], signer: str) -> dict[str, Any]:
        """The hash is over the four parts as UTF-8, in this order, with a NUL between them."""
        if "hash" in answer:
            return answer
        parts = {
            "image": answer["image"],
            "statement": self.statement,
            "signer": answer["signer"] or signer,
            "signed_at": now().isoformat(timespec="seconds"),
        }
        return parts | {"hash": hashlib.sha256("\0".join(part or "" for part in parts.values()).encode()).hexdigest()}

    def unnamed(self, answer: dict[str, Any]) -> dict[str, Any]:
        """Without a drawing, the name is the answer itself."""
        return answer | {"signer": None} if answer["image"] and "hash" in answer else answer


def _is_drawing(image: object) -> bool:
    if not (isinstance(image, str) and image.startswith(DRAWING) and len(image) <= LONGEST_DRAWING):
        return False
    try:
        return bool(kind_of_file(Upload("", base64.b64decode(image.removeprefix(DRAWING), validate=True)), [PNG]))
    except ValueError:
        return False
