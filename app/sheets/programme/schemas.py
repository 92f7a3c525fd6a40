from typing import Annotated

from pydantic import Field

from app.core.fields import Count, Id, Prose
from app.core.inputs import Input
from app.core.outputs import Output
from app.sheets.schemas import ImportResult

Margin = Annotated[Count, Field(le=720)]


class ProgrammeOptions(Input):
    section_id: Id
    places: Annotated[Count, Field(ge=1)] | None = Field(
        None, description="Without it, a new shift gets 1 and the others keep theirs."
    )
    minutes_before: Margin = 0
    minutes_after: Margin = 0
    rooms: list[Prose] = Field([], max_length=1000, description="Repeat it, or use commas. By default all rooms.")
    overwrite: bool = Field(
        False, description="Also undo edits to titles, times and rooms, and restore deleted shifts."
    )
    dry_run: bool = Field(False, description="Give the same reply, but store nothing.")
    force: bool = Field(False, description="Go ahead although it costs people their place; they are told by mail.")


class Affected(Output):
    person_id: str
    full_name: str
    shift_id: str
    shift: str = Field(description="As it was.")
    loses_place: bool


class ProgrammeResult(ImportResult):
    affected: list[Affected] = Field(description="Everyone on a shift that gets another time or room, or fewer places.")
