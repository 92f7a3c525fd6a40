"""What a person's notes come to: each shift as they last knew it, against how it is now."""

from dataclasses import dataclass

from app.core.clock import now
from app.core.grouping import grouped
from app.messaging.news.models import ShiftNote
from app.shifts.changes import Change, Whereabouts
from app.shifts.models import ShiftAssignment


@dataclass(frozen=True)
class Outcome:
    change: Change
    assignment: ShiftAssignment
    was: Whereabouts


def outcomes_of(notes: list[ShiftNote], held: list[ShiftAssignment]) -> list[Outcome]:
    """`notes` are one person's, oldest first, and `held` the places that they have now."""
    places = {assignment.shift_id: assignment for assignment in held}
    outcomes = []
    for shift_id, of_shift in grouped(notes, lambda note: note.assignment.shift_id).items():
        was = Whereabouts.model_validate(of_shift[0].was)
        place = places.get(shift_id)
        outcome = _kept(of_shift, was, place) if place else _lost(of_shift, was)
        if outcome:
            outcomes.append(outcome)
    return sorted(outcomes, key=lambda outcome: (outcome.assignment.shift.starts_at, outcome.assignment.id))


def _kept(notes: list[ShiftNote], was: Whereabouts, place: ShiftAssignment) -> Outcome | None:
    first, shift = notes[0], place.shift
    claimed_anew = all(note.assignment is not place for note in notes)
    if claimed_anew or max(was.ends_at, shift.ends_at) <= now():
        return None
    if first.change.gives_a_place:
        return Outcome(first.change, place, was)
    if any(note.was_pending for note in notes) and not place.is_approvable:
        return Outcome(Change.APPROVED, place, was)
    return None if was.still_holds_for(shift) else Outcome(Change.MOVED, place, was)


def _lost(notes: list[ShiftNote], was: Whereabouts) -> Outcome | None:
    first, last = notes[0], notes[-1]
    gave_it_up = not last.change.takes_a_place  # What people do themselves leaves no note.
    never_knew = first.change.gives_a_place and not last.was_pending
    if gave_it_up or never_knew or was.ends_at <= now():
        return None
    return Outcome(last.change, last.assignment, was)
