"""An answer to a form's question, on its way into a cell and out of one."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import Any

from app.core.i18n import _
from app.core.text import name_key
from app.forms.field_types import BadAnswer, Question
from app.forms.field_types.choices import Several, SeveralOptions, YesOrNo
from app.forms.field_types.statements import Statement
from app.forms.field_types.typed import Amount, Date, DateAndTime, PhoneNumber, TextArea
from app.sheets.cells import BadCell, decimal_number, items_in, one_line, prose, quoted, split_at_commas
from app.sheets.dates import Dated
from app.sheets.people_fields import SWITCH_WORDS
from app.sheets.people_rows import phone_number
from app.sheets.writer import Cell

_CHOICES_NAMED = 12


def cell_of(question: Question, answer: Any) -> Cell:
    match question:
        case _ if answer is None:
            return None
        case Several():
            return question.lines(answer)
        case Amount():
            amount: float = answer
            return amount
        case DateAndTime():
            return datetime.fromisoformat(question.to_page(answer)[0])
        case Date():
            return date.fromisoformat(answer)
    return "\n".join(question.lines(answer))


def is_importable(question: Question) -> bool:
    """A file does not fit in a cell, and only the person can agree or sign."""
    return not (question.takes_file or isinstance(question, Statement))


def answer_in(question: Question, cell: str, dated: Callable[[str], Dated]) -> Any:
    """The answer as it is stored, held to the question's rules."""
    try:
        return question.accept(_given(question, prose(cell), dated))
    except BadAnswer as fault:
        raise BadCell(" ".join(fault.args)) from None


def names_in(cell: str, is_known: Callable[[str], bool]) -> list[str]:
    return [name for item in items_in(cell) for name in ([item] if is_known(item) else split_at_commas(item, is_known))]


def _given(question: Question, cell: str, dated: Callable[[str], Dated]) -> object:
    match question:
        case Several():
            names = names_in(cell, lambda name: _choice(question, name) is not None)
            return [_chosen(question, name) for name in names]
        case YesOrNo() if name_key(cell) in SWITCH_WORDS:
            return SWITCH_WORDS[name_key(cell)]
        case _ if question.has_choices:
            return _chosen(question, cell)
        case Amount():
            return decimal_number(cell)
        case DateAndTime():
            moment = dated(cell)
            return (datetime.combine(moment.day, time()) + (moment.time or timedelta())).isoformat()
        case Date():
            return dated(cell).day.isoformat()
        case PhoneNumber():
            return phone_number(cell)
    return cell if isinstance(question, TextArea) else one_line(cell)


def _chosen(question: Question, name: str) -> object:
    if (choice := _choice(question, name)) is not None:
        return choice
    labels = [*map(quoted, question.choices.values())]
    named = ", ".join(labels[:_CHOICES_NAMED]) + ("…" if len(labels) > _CHOICES_NAMED else "")
    raise BadCell(_("%(value)s is not one of: %(choices)s.", value=quoted(name), choices=named))


def _choice(question: Question, name: str) -> object:
    if question.has_options:  # These know their translations.
        try:
            return question.clean([name])[0] if isinstance(question, SeveralOptions) else question.clean(name)
        except BadAnswer:
            pass
    wanted = name_key(name)
    return next((key for key, label in question.choices.items() if name_key(label) == wanted), None)
