"""The words of shift news, in the current language."""

from app.core.i18n import _
from app.mail.letters import Letter
from app.mail.models import MailKind
from app.messaging.describing import about_one_shift, details_of, has_portal, portal_path, title_of, when
from app.messaging.news.outcomes import Outcome
from app.people.letters import plain_letter, shifts_path
from app.people.models import Person, PersonStatus
from app.shifts.changes import Change


def news_letter(person: Person, outcomes: list[Outcome]) -> tuple[MailKind, Letter]:
    first = outcomes[0]
    if len(outcomes) == 1 and first.change is Change.ASSIGNED:
        kind = MailKind.SHIFT_ASSIGNMENT
        return kind, about_one_shift(person, kind, first.assignment.shift, first.was)
    is_all_loss = all(outcome.change.takes_a_place for outcome in outcomes)
    if is_all_loss:
        can_choose = has_portal(person) and person.status is PersonStatus.APPROVED
        button, path = _("Choose another shift"), shifts_path(person) if can_choose else None
    else:
        button, path = _("See your shifts"), portal_path(person)
    heading, opening = _words(person, outcomes)
    subject = f"{heading}: {first.assignment.shift.title}" if len(outcomes) == 1 else heading
    letter = plain_letter(person, subject, opening, button=path and button, path=path)
    letter.heading, letter.lines = heading, [_line(outcome, is_alone=len(outcomes) == 1) for outcome in outcomes]
    return MailKind.SHIFT_CANCELLED if is_all_loss else MailKind.SHIFT_CHANGES, letter


def _words(person: Person, outcomes: list[Outcome]) -> tuple[str, str]:
    """A heading and an opening. A kind of change that has none of its own gets the last ones."""
    event = person.event.name
    match [outcome.change for outcome in outcomes]:
        case [Change.APPROVED]:
            return _("Your shift is confirmed"), _("We are counting on you at %(event)s.", event=event)
        case [Change.MOVED]:
            return _("Your shift has changed"), _("Your shift at %(event)s has a new time or place.", event=event)
        case [Change.REJECTED]:
            return _("You did not get this shift"), _("Thank you for offering. We cannot give you this place.")
        case [Change.CANCELLED]:
            return _("Your shift is cancelled"), _("You are no longer on this shift at %(event)s.", event=event)
        case changes if all(change.gives_a_place or change is Change.APPROVED for change in changes):
            return _("Your shifts at %(event)s", event=event), _("We are counting on you at %(event)s.", event=event)
        case _:
            opening = _("Here is what has changed. Any other shifts stay as they are.")
            return _("Your shifts at %(event)s have changed", event=event), opening


def _line(outcome: Outcome, *, is_alone: bool) -> str:
    assignment, shift = outcome.assignment, outcome.assignment.shift
    title = title_of(shift) if is_alone else f"{outcome.change.label}: {title_of(shift)}"
    if outcome.change.takes_a_place:
        reason = assignment.rejection_reason
        return "\n".join([title, when(outcome.was), *([_("Reason: %(reason)s", reason=reason)] if reason else [])])
    waiting = [assignment.status.label] if assignment.is_approvable else []
    return "\n".join([title, *details_of(shift, outcome.was), *waiting])
