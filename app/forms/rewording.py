"""What follows when an organiser changes a text: which choices were reworded, and which translations still hold."""

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from app.forms import ready_made


def reworded_choices(before: Sequence[str] | None, after: Sequence[str] | None) -> dict[str, str]:
    """New words by old. A choice is reworded if it is gone, and a new one stands in its place."""
    before, after = before or [], after or []
    found: dict[str, str] = {}
    for change, start, end, new_start, new_end in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        gone = [each for each in before[start:end] if each not in after]
        new = [each for each in after[new_start:new_end] if each not in before]
        if change == "replace" and len(gone) == len(new):
            found |= dict(zip(gone, new, strict=True))
    return found


def with_true_translations(before: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, in which translations that were left untouched have followed their originals.

    Those of choices go by position, so they move along. A ready-made one goes once its original changes, because the
    organiser may never have read it.
    """
    after, old = {**before, **changes}, before.get("translations") or {}

    def followed(language: str, name: str, text: Any) -> Any:
        if text != old.get(language, {}).get(name) or after.get(name) == before.get(name):
            return text
        if name == "options":
            return _lined_up(text, before.get(name) or [], after.get(name) or [])
        return None if text in ready_made.phrases() else text

    translations = {
        language: {name: kept for name, text in texts.items() if (kept := followed(language, name, text))}
        for language, texts in (after.get("translations") or {}).items()
    }
    return {**changes, "translations": {language: texts for language, texts in translations.items() if texts} or None}


def _lined_up(texts: list[str], before: list[str], after: list[str]) -> list[str]:
    known = dict(zip(before, texts, strict=False))
    for old, new in reworded_choices(before, after).items():
        if old in known and known[old] not in ready_made.phrases():
            known[new] = known[old]
    return [known.get(option, option) for option in after]
