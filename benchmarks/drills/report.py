"""The table at the end, in Markdown."""

from collections.abc import Sequence

from benchmarks.drills.drilling import Result
from benchmarks.drills.ledger import WRITES, Answer

MOST_PROBLEMS = 10
_COUNTED = {"Lost a race": Answer.BEATEN, "503": Answer.UNAVAILABLE, "No reply": Answer.DROPPED}
_HEADINGS = ["Set-up", "Fault", *(kind.title() for kind in WRITES), *_COUNTED, "Mails twice", "ms", "Result"]
_LEGEND = "Acknowledged before/during/after the fault. “ms” is the median claim or scan during it."


def details(result: Result) -> str:
    more = len(result.problems) - MOST_PROBLEMS
    reasons = [result.skipped] if result.skipped else result.problems[:MOST_PROBLEMS]
    lines = [f"{result.set_up} {result.fault}: {result.verdict}", *reasons, *([f"and {more} more"] if more > 0 else [])]
    return "\n    ".join(lines)


def table(results: Sequence[Result]) -> str:
    rows = [_HEADINGS, ["---"] * len(_HEADINGS), *map(_row, results)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]
    return "\n".join([*lines, "", _LEGEND])


def _row(result: Result) -> list[str]:
    figures = [
        *("/".join(str(phase[kind]) for phase in result.done) for kind in WRITES),
        *(str(result.answers[answer]) for answer in _COUNTED.values()),
        str(result.repeats),
        f"{1000 * result.seconds_during:.0f}" if result.seconds_during else "",
    ]
    return [result.set_up, result.fault, *(each if result.done else "" for each in figures), result.verdict]
