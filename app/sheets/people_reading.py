"""What the rows of one people sheet are compared by: its options, and what the event offers just now."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from app.core.text import name_key
from app.events.models import Event
from app.forms.access import Viewer
from app.sheets.dates import Dates
from app.sheets.findings import Findings
from app.sheets.headers import Column
from app.sheets.people_parts import Labels
from app.sheets.people_plan import Remark, Step
from app.sheets.schemas import PeopleImportOptions
from app.sheets.sign_up_columns import SignUp


@dataclass
class Reading:
    """Make one for each transaction, because its rows are not good in the next."""

    event: Event
    viewer: Viewer
    options: PeopleImportOptions
    fields: dict[str, Column]
    dates_in: Callable[[str], Dates]  # By field.
    findings: Findings

    def __post_init__(self) -> None:
        self.labels, self.sign_up = Labels(self.event.organisation), SignUp(self.event)
        self.unique_answers: dict[str, dict[str, set[str]]] = {}  # By field id and term: who gave it.

    def erases(self, step: Step) -> bool:
        """Ask this about an empty cell where something is known. The row gets a remark either way."""
        step.remarks.add(Remark.ERASED if self.options.clear_blanks else Remark.BLANK)
        return self.options.clear_blanks

    def size(self, typed: str) -> str:
        """A T-shirt size as the form spells it, so that the filters find it."""
        return self._sizes.get(name_key(typed), typed)

    def refuse(self, step: Step, field: str, cause: str) -> None:
        self.findings.refuse(step.match.row.number, f"{self.fields[field].heading}: {cause}")

    @cached_property
    def _sizes(self) -> dict[str, str]:
        asked = filter(None, (form.bound_to("tshirt_size") for form in self.sign_up.forms.values()))
        return {name_key(option): option for question in asked for option in question.choices}
