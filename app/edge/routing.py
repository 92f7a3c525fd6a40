"""URL rules that are quick to declare and light to keep."""

from collections.abc import Callable
from types import MethodType
from typing import Any

from werkzeug.routing import Rule
from werkzeug.routing.rules import RulePart

_parts: dict[str, RulePart] = {}
_steps: dict[tuple[bool, str], tuple[bool, str]] = {}


class LazyRule(Rule):
    """Werkzeug compiles two functions for each rule, to build its URLs with. That would be half of the start-up."""

    def compile(self) -> None:
        super().compile()
        # A thousand rules repeat the same few segments, and a copy for each would take megabytes.
        self._parts = [_parts.setdefault(repr(part), part) for part in self._parts]
        self._trace = [_steps.setdefault(step, step) for step in self._trace]

    def _compile_builder(self, append_unknown: bool = True) -> Callable[..., tuple[str, str]]:
        return _first_build_unknown if append_unknown else _first_build


def _first_build(rule: Rule, /, **values: Any) -> tuple[str, str]:
    rule._build = _compiled(rule, append_unknown=False)
    return rule._build(**values)


def _first_build_unknown(rule: Rule, /, **values: Any) -> tuple[str, str]:
    rule._build_unknown = _compiled(rule, append_unknown=True)
    return rule._build_unknown(**values)


def _compiled(rule: Rule, *, append_unknown: bool) -> Callable[..., tuple[str, str]]:
    return MethodType(Rule._compile_builder(rule, append_unknown), rule)
