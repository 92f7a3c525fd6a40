"""Answers that are files. The answer in the database names the file, which lies in the data directory."""

from pathlib import PurePosixPath
from typing import Annotated, Any, ClassVar

from pydantic import Field

from app.core import storage
from app.core.fields import Count
from app.core.file_kinds import DOCUMENTS, IMAGES, FileKind, kind_of_file
from app.core.i18n import _, _l
from app.core.storage import Download, Upload
from app.forms.field_types.question import BadAnswer, Question

ANSWERS = "answers"
USUAL_MEGABYTES, MOST_MEGABYTES = 10, 20


class FileUpload(Question):
    type_name, type_label, icon, widget = "FILE_UPLOAD", _l("File"), "paperclip", "upload"
    takes_file, rules = True, ["max"]
    limit_shape = Annotated[Count, Field(ge=1, le=MOST_MEGABYTES)]
    kinds: ClassVar[tuple[FileKind, ...]] = (*IMAGES, *DOCUMENTS)
    advice: ClassVar[str] = _l("Choose a PDF, an image, a Word or Excel file, or a text file.")

    @property
    def accepted(self) -> list[str]:
        """For the file picker. A phone that is told the types also converts its own photos to one of them."""
        return [name for kind in self.kinds for name in (kind.mimetype, kind.suffix)]

    def rule(self, name: str) -> Any:
        return super().rule(name) or (USUAL_MEGABYTES if name == "max" else None)

    def clean(self, given: object) -> Upload:
        if not isinstance(given, Upload):
            raise BadAnswer(_("Upload the file itself, not its name."))
        if not given.content:
            raise BadAnswer(_("Choose a file that is not empty."))
        self._kind_of(given)
        return given

    def recheck(self, answer: Any) -> None:
        """It was checked when it came in."""

    def size(self, answer: Upload) -> float:
        return len(answer.content) / 2**20

    def too_large(self, limit: int) -> str:
        return _("A file can be at most %(size)s MB.", size=limit)

    def picks(self, answer: Any) -> list[bool]:
        return [True]

    def lines(self, answer: dict[str, Any]) -> list[str]:
        return [answer["filename"]]

    def stored(self, answer: Upload) -> dict[str, Any]:
        kind = self._kind_of(answer)
        stem = PurePosixPath(answer.filename.replace("\\", "/")).stem or "file"
        return {
            "id": storage.store(ANSWERS, answer.content),
            "filename": f"{stem}{kind.suffix}",  # Whoever saves it gets the ending that fits the content.
            "content_type": kind.mimetype,
            "size": len(answer.content),
        }

    def discard(self, answer: dict[str, Any]) -> None:
        storage.discard(ANSWERS, answer["id"])

    def _kind_of(self, upload: Upload) -> FileKind:
        if kind := kind_of_file(upload, self.kinds):
            return kind
        raise BadAnswer(str(self.advice))


class ImageUpload(FileUpload):
    type_name, type_label, icon = "IMAGE_UPLOAD", _l("Photo"), "photo"
    kinds, advice = IMAGES, _l("Choose a PNG, JPEG, GIF or WebP image.")


def download_of(answer: dict[str, Any]) -> Download:
    return Download(answer["filename"], answer["content_type"], storage.folder(ANSWERS) / answer["id"])
