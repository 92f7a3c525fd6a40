from typing import Annotated, ClassVar, Self

from pydantic import Field, WithJsonSchema, field_validator
from pydantic_core import from_json

from app.core.fields import Id, Line
from app.core.i18n import _
from app.core.inputs import Input
from app.core.outputs import Output
from app.people.models import PersonStatus
from app.sheets.dates import DateOrder
from app.sheets.models import ImportStatus


class ImportOptions(Input):
    dry_run: bool = Field(False, description="Give the same reply, but store nothing.")
    skip_invalid: bool = Field(False, description="Leave out the rows with errors; `warnings` names them.")
    mapping: Annotated[dict[Line, Line | None], WithJsonSchema({"type": "string"})] = Field(
        default_factory=dict, description='A JSON object from heading to field, like `{"Crew": "places", "Max": null}`.'
    )
    date_order: DateOrder | None = Field(None, description="For dates like 03/04, where no other date settles it.")

    previewed: ClassVar[set[str]] = {"mapping", "date_order"}
    """Those that must not change between a preview and its confirmation."""

    def reads_like(self, other: Self) -> bool:
        return self.model_dump(include=self.previewed) == other.model_dump(include=self.previewed)

    @field_validator("mapping", mode="before")
    @classmethod
    def _from_json(cls, value: object) -> object:
        try:
            return from_json(value) if isinstance(value, str) else value
        except ValueError:
            raise ValueError(_("Send an object with named values.")) from None

    @field_validator("date_order", mode="before")
    @classmethod
    def _in_words(cls, value: object) -> object:
        words = {"day_first": DateOrder.DAY_FIRST, "month_first": DateOrder.MONTH_FIRST}
        return words.get(value.lower(), value.lower()) if isinstance(value, str) else value


class ShiftImportOptions(ImportOptions):
    set_handover: bool = Field(False, description="Raise `handover_minutes` to the sheet's usual overlap.")


class PeopleImportOptions(ImportOptions):
    crowd_type_id: Id | None = Field(None, description="For new people whose row names none. By default volunteers.")
    status: PersonStatus = Field(PersonStatus.PENDING, description="For new people whose row names none.")
    clear_blanks: bool = Field(False, description="An empty cell erases what is known, and `tags` replaces their tags.")

    previewed = ImportOptions.previewed | {"clear_blanks"}


class ImportResult(Output):
    id: str | None = Field(None, description="Only of an import that can be polled.")
    status: ImportStatus = ImportStatus.COMPLETED
    rows_total: int
    rows_done: int
    created: int
    updated: int
    unchanged: int
    skipped: int
    warnings: list[str]
    message: str | None = Field(None, description="Why it failed.")
    errors: dict[str, list[str]] = Field(default_factory=dict, description="Of a failed import, as in a 422.")
