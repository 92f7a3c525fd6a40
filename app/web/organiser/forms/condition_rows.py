"""A question's conditions as rows of inputs, and as words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from flask import request

from app.core.errors import Invalid
from app.core.i18n import _
from app.forms.conditions import Operator
from app.forms.field_types import BadAnswer, Question, term_of
from app.forms.field_types.choices import Several, YesOrNo
from app.forms.field_types.question import shaped
from app.forms.field_types.statements import Consent, Signature
from app.forms.field_types.typed import Amount, Date

_WITHOUT_VALUE = [Operator.NOT_EMPTY, Operator.EMPTY]


@dataclass
class Row:
    question: Question
    join: str
    operator: Operator
    values: list[str] = field(default_factory=list)
    error: str | None = None

    @classmethod
    def about(cls, question: Question, join: str) -> Self:
        return cls(question, join, _operators_for(question)[0])

    @property
    def operators(self) -> list[Operator]:
        """The API allows more than is offered here, and saving must not change what it set."""
        return list(dict.fromkeys([*_operators_for(self.question), self.operator]))

    @property
    def takes_value(self) -> bool:
        return self.operator not in _WITHOUT_VALUE

    @property
    def takes_several(self) -> bool:
        return self.operator is Operator.IN or len(self.values) > 1

    @property
    def choices(self) -> dict[str, str]:
        """Also a chosen value that is no longer on offer."""
        offered = self.question.choices
        return offered | {value: self.question.names.get(value, value) for value in self.values if value not in offered}

    @property
    def attributes(self) -> dict[str, str]:
        """For the value's input. Text is compared in part, so it need not be a whole address."""
        return self.question.attributes if isinstance(self.question, Amount | Date) else {}

    @property
    def is_stale(self) -> bool:
        """It names a choice that nobody can make."""
        is_exact = self.question.has_choices and not isinstance(self.question, Consent)
        return is_exact and self.takes_value and not self.question.choices.keys() >= set(self.values)

    @property
    def shown_values(self) -> list[str]:
        return [self.choices[value] for value in self.values] if self.takes_value else []

    def stored(self) -> dict[str, Any]:
        condition: dict[str, Any] = {"field_slug": self.question.slug, "operator": self.operator}
        if not self.takes_value:
            return condition
        if not self.values:
            raise BadAnswer(_("Say what the answer is compared with."))
        is_typed = isinstance(self.question, Amount | YesOrNo | Consent)
        values = [shaped(self.question.shape, value) if is_typed else value for value in self.values]
        return condition | {"value": values if self.takes_several else values[0]}


class ConditionRows:
    def __init__(self, questions: Mapping[str, Question], rows: list[Row]) -> None:
        self.questions, self.rows = questions, rows
        self.errors: list[str] = []

    @classmethod
    def of(cls, logic: dict[str, Any] | None, questions: Mapping[str, Question]) -> Self:
        rows = []
        for join, listed in (logic or {}).get("show_when", {}).items():
            for each in listed:
                if question := questions.get(each["field_slug"]):
                    rows.append(Row(question, join, Operator(each["operator"]), _as_typed(question, each.get("value"))))
        return cls(questions, rows)

    @classmethod
    def as_sent(cls, questions: Mapping[str, Question]) -> Self:
        """With the row that a button added or removed. A row that got another question starts afresh."""
        rows, sent = [], request.form
        for place, slug in enumerate(sent.getlist("when")):
            if slug in questions and sent.get("refresh") != f"remove-{place}":
                join = "any" if sent.get("join", sent.get(f"when-{place}-join")) == "any" else "all"
                row = Row.about(questions[slug], join)
                if sent.get(f"when-{place}-was", slug) == slug:
                    typed = sent.get(f"when-{place}-operator")
                    row.operator = next((each for each in Operator if each == typed), row.operator)
                    row.values = [value.strip() for value in sent.getlist(f"when-{place}-value") if value.strip()]
                rows.append(row)
        if sent.get("refresh") == "add" and questions:
            rows.append(Row.about(next(iter(questions.values())), rows[-1].join if rows else "all"))
        return cls(questions, rows)

    @property
    def is_mixed(self) -> bool:
        """Only the API makes a question with both kinds of group."""
        return len({row.join for row in self.rows}) > 1

    def logic(self) -> dict[str, Any] | None:
        """Of the rows that are complete."""
        groups: dict[str, list[dict[str, Any]]] = {}
        for row in self.rows:
            try:
                condition = row.stored()
            except BadAnswer:
                continue
            groups.setdefault(row.join, []).append(condition)
        return {"show_when": groups} if groups else None

    def require_complete(self) -> None:
        for row in self.rows:
            try:
                row.stored()
            except BadAnswer as fault:
                row.error = fault.args[0]
        if any(row.error for row in self.rows):
            raise Invalid


def _operators_for(question: Question) -> list[Operator]:
    if question.takes_file or isinstance(question, Signature | Consent):
        return _WITHOUT_VALUE
    if isinstance(question, Several):
        return [Operator.CONTAINS, Operator.IN, *_WITHOUT_VALUE]
    same = [Operator.EQUALS, Operator.NOT_EQUALS]
    if isinstance(question, Amount | Date):
        return [*same, Operator.GREATER_THAN, Operator.LESS_THAN, *_WITHOUT_VALUE]
    if isinstance(question, YesOrNo):
        return [*same, *_WITHOUT_VALUE]
    return [*same, Operator.IN if question.has_choices else Operator.CONTAINS, *_WITHOUT_VALUE]


def _as_typed(question: Question, value: object) -> list[str]:
    choices = {term_of(each): each for each in question.names}
    given = [each for each in (value if isinstance(value, list) else [value]) if each is not None]
    return [choices.get(term_of(each)) or (each if isinstance(each, str) else term_of(each)) for each in given]
