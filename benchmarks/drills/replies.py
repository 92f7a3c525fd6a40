"""Whether the replies around one fault are what users may get. Each check gives what is wrong."""

from collections.abc import Iterable, Iterator, Sequence

from benchmarks.drills.faults import Fault
from benchmarks.drills.ledger import CONTESTED, Answer, Exchange, Kind


def lacking(exchanges: Sequence[Exchange], answer: Answer, kinds: Iterable[Kind]) -> list[Kind]:
    seen = {each.kind for each in exchanges if each.answer is answer}
    return [kind for kind in kinds if kind not in seen]


def unmet(exchanges: Sequence[Exchange], works: Iterable[Kind], refused: Iterable[Kind] = ()) -> list[str]:
    return [
        *(f"no {kind} succeeded" for kind in lacking(exchanges, Answer.DONE, works)),
        *(f"no {kind} got a 503" for kind in lacking(exchanges, Answer.UNAVAILABLE, refused)),
    ]


def bad_replies(fault: Fault, exchanges: Sequence[Exchange], struck: float, mended: float) -> Iterator[str]:
    """Only a request that overlaps the fault may suffer from it."""
    for each in exchanges:
        is_excused = (
            (each.answer is Answer.DROPPED and fault.drops)
            or (each.answer is Answer.UNAVAILABLE and each.remark == fault.reason and each.kind not in fault.works)
        ) and (struck <= each.ended and each.began <= mended)
        if each.answer not in (Answer.DONE, Answer.BEATEN) and not is_excused:
            yield f"{each.request}, {each.began - struck:+.1f} s from the fault: {each.answer} ({each.remark})"
    for kind in lacking(exchanges, Answer.BEATEN, CONTESTED):
        yield f"None of the {kind} lost a race, so nothing was contested."
