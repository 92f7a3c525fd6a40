"""Which questions show, given the answers so far. static/js/conditions.js does the same while someone types."""

import math
from collections.abc import Callable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from app.core.errors import Invalid
from app.core.i18n import Choice, _, _l
from app.forms.field_types import TYPES, Question, term_of
from app.forms.models import FormField


class Operator(Choice):
    EQUALS = "equals", _l("is")
    NOT_EQUALS = "not_equals", _l("is not")
    CONTAINS = "contains", _l("contains")
    IN = "in", _l("is one of")
    GREATER_THAN = "greater_than", _l("is more or later than")
    LESS_THAN = "less_than", _l("is less or earlier than")
    EMPTY = "empty", _l("is not answered")
    NOT_EMPTY = "not_empty", _l("is answered")


def conditions_of(field: FormField) -> list[dict[str, Any]]:
    return [each for listed in (field.conditional_logic or {}).get("show_when", {}).values() for each in listed]


def renamed_in(logic: dict[str, Any] | None, slugs: Mapping[str, str]) -> dict[str, Any] | None:
    """The same conditions, after the fields that they name got these new slugs."""
    return _with_each(logic, lambda each: each | {"field_slug": slugs.get(each["field_slug"], each["field_slug"])})


def reworded_in(logic: dict[str, Any] | None, slug: str, choices: Mapping[str, str]) -> dict[str, Any] | None:
    """The same conditions, after these choices of the field with that slug got new words."""
    by_term = {term_of(old): new for old, new in choices.items()}

    def reworded(value: object) -> object:
        return [*map(reworded, value)] if isinstance(value, list) else by_term.get(term_of(value), value)

    def follow(each: dict[str, Any]) -> dict[str, Any]:
        names_a_choice = each["field_slug"] == slug and each.get("value") is not None
        return each | {"value": reworded(each["value"])} if names_a_choice else each

    return _with_each(logic, follow)


def hidden_slugs(questions: Mapping[str, Question], answers: Mapping[str, Any]) -> set[str]:
    """A hidden question counts as unanswered for those that depend on it."""
    hidden: set[str] = set()

    def holds(condition: dict[str, Any]) -> bool:
        slug = condition["field_slug"]
        return _holds(condition, questions[slug], None if slug in hidden else answers.get(slug))

    for slug in _in_order([question.field for question in questions.values()]):
        groups = (questions[slug].field.conditional_logic or {}).get("show_when", {})
        if not all((any if join == "any" else all)(map(holds, listed)) for join, listed in groups.items() if listed):
            hidden.add(slug)
    return hidden


def check_conditions(fields: list[FormField]) -> None:
    by_slug = {field.slug: field for field in fields}
    for field in fields:
        for condition in conditions_of(field):
            other = by_slug.get(condition["field_slug"])
            if other is None or not TYPES[other.field_type].takes_answer:
                raise _refusal(_("“%(label)s” depends on a question that the form does not have.", label=field.label))
            if field.is_asked and not other.is_asked:
                text = _("“%(label)s” cannot depend on a question that only organisers see.", label=field.label)
                raise _refusal(text)
    try:
        list(_in_order(fields))
    except CycleError:
        raise _refusal(_("These conditions go round in a circle.")) from None


def _with_each(
    logic: dict[str, Any] | None, change: Callable[[dict[str, Any]], dict[str, Any]]
) -> dict[str, Any] | None:
    return (
        {"show_when": {join: [*map(change, listed)] for join, listed in logic["show_when"].items()}} if logic else None
    )


def _refusal(message: str) -> Invalid:
    return Invalid.field("conditional_logic", message)


def _in_order(fields: list[FormField]) -> Iterable[str]:
    needs = {field.slug: {each["field_slug"] for each in conditions_of(field)} for field in fields}
    return TopologicalSorter(needs).static_order()


def _holds(condition: dict[str, Any], question: Question, answer: Any) -> bool:
    value, terms = condition.get("value"), question.terms(answer)
    wanted = [term_of(each) for each in (value if isinstance(value, list) else [value]) if each is not None]
    if question.type_name == "CONSENT" and condition["operator"] not in (Operator.EMPTY, Operator.NOT_EMPTY):
        terms = terms or ["false"]

    def any_pair(test: Callable[[str, str], bool]) -> bool:
        return any(test(term, other) for term in terms for other in wanted)

    match Operator(condition["operator"]):
        case Operator.EQUALS:
            return set(terms) == set(wanted)
        case Operator.NOT_EQUALS:
            return set(terms) != set(wanted)
        case Operator.CONTAINS if not isinstance(answer, list):
            return any_pair(lambda term, other: other in term)
        case Operator.CONTAINS | Operator.IN:
            return any_pair(lambda term, other: term == other)
        case Operator.GREATER_THAN:
            return any_pair(lambda term, other: _comes_before(other, term))
        case Operator.LESS_THAN:
            return any_pair(_comes_before)
        case operator:
            return bool(terms) == (operator is Operator.NOT_EMPTY)


def _comes_before(first: str, second: str) -> bool:
    """As numbers if both are; else as text, which is right for dates."""
    try:
        numbers = float(first), float(second)
    except ValueError:
        return first < second
    return numbers[0] < numbers[1] if all(map(math.isfinite, numbers)) else first < second
