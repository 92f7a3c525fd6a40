"""What an import has to say about the rows of a sheet."""

from dataclasses import dataclass, field

from app.core.errors import Invalid
from app.core.i18n import _, listing, ngettext, the_first
from app.sheets.grid import at_row

MAX_ROWS_REPORTED = 1000
_ROWS_IN_A_SENTENCE = 12


@dataclass
class Findings:
    errors: dict[int, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def refuse(self, row: int, cause: str) -> None:
        self.errors.setdefault(row, []).append(cause)

    @property
    def bad_rows(self) -> list[tuple[int, list[str]]]:
        return sorted(self.errors.items())[:MAX_ROWS_REPORTED]

    def require_no_errors(self) -> None:
        if self.errors:
            message = ngettext(
                "%(num)s row cannot be imported, so nothing was stored.",
                "%(num)s rows cannot be imported, so nothing was stored.",
                len(self.errors),
            )
            raise Invalid(message, errors={f"row.{row}": causes for row, causes in self.bad_rows})

    def with_skipped_rows(self) -> list[str]:
        """The warnings of an import that went ahead without its bad rows."""
        return self.warnings + [at_row(row, " ".join(causes)) for row, causes in self.bad_rows]


def in_rows(numbers: list[int]) -> str:
    """rows 3, 7 and 12"""
    shown = the_first([str(number) for number in sorted(numbers)], _ROWS_IN_A_SENTENCE)
    return ngettext("row %(rows)s", "rows %(rows)s", len(numbers), rows=listing(shown))


def repeats_warning(rows: list[int]) -> list[str]:
    return [_("A row that repeats an earlier one is skipped: %(rows)s.", rows=in_rows(rows))] if rows else []
