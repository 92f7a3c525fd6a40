"""A shift in words, for mail and calendars: in the current language, and on its event's clock."""

from collections.abc import Iterator

from app.core.i18n import _, clock_time, long_day, short_day
from app.mail.letters import Letter
from app.mail.models import MailKind
from app.mail.wording import Variable
from app.people.letters import templated_letter
from app.people.models import Person
from app.shifts.changes import Whereabouts
from app.shifts.models import Shift


def title_of(shift: Shift) -> str:
    return titled(shift.title, shift.section.name)


def titled(title: str, section_name: str) -> str:
    return " · ".join(dict.fromkeys([title, section_name]))


def when(at: Whereabouts, *, with_zone: bool = False) -> str:
    starts, ends = at.on_wall_clock(at.starts_at), at.on_wall_clock(at.ends_at)
    times = f"{long_day(starts)}, {clock_time(starts)}–{clock_time(ends)}"
    return f"{times} ({at.zone.replace('_', ' ')})" if with_zone else times


def report_time(at: Whereabouts) -> str | None:
    """With its day, if that is not the shift's."""
    if at.report_at is None:
        return None
    reports = at.on_wall_clock(at.report_at)
    is_same_day = reports.date() == at.on_wall_clock(at.starts_at).date()
    return clock_time(reports) if is_same_day else f"{short_day(reports)} {clock_time(reports)}"


def details_of(shift: Shift, was: Whereabouts | None = None, *, with_zone: bool = False) -> Iterator[str]:
    """When, where and whom to call. Beside what differs from `was` stands what it used to be."""
    now = Whereabouts.of(shift)
    was = now if was is None or was.still_holds_for(shift) else was
    return details(now, was, contact_of(shift), with_zone=with_zone)


def details(now: Whereabouts, was: Whereabouts, contact: str, *, with_zone: bool = False) -> Iterator[str]:
    with_zone = with_zone or was.zone != now.zone
    times, old_times = (when(each, with_zone=with_zone) for each in (now, was))
    if times == old_times:
        yield times
    else:
        yield _("Now: %(times)s", times=times)
        yield _("Was: %(times)s", times=old_times)
    reports, old_reports = report_time(now), report_time(was)
    if reports or old_reports:
        text = _("Report at %(time)s", time=reports) if reports else _("Report at the start")
        yield _beside(text, old_reports if reports != old_reports else None)
    if now.place or was.place:
        text = _("Place: %(place)s", place=now.place) if now.place else _("The place is still to be decided")
        yield _beside(text, was.place if now.location_id != was.location_id else None)
    if contact:
        yield _("Contact: %(contact)s", contact=contact)


def contact_of(shift: Shift) -> str:
    return ", ".join(filter(None, [shift.section.contact_name, shift.section.contact_phone]))


def shift_variables(at: Whereabouts, title: str, section_name: str, location_name: str) -> dict[str, str]:
    starts = at.on_wall_clock(at.starts_at)
    return {
        Variable.SHIFT_TITLE: title,
        Variable.SHIFT_DATE: long_day(starts),
        Variable.SHIFT_START: clock_time(starts),
        Variable.SHIFT_END: clock_time(at.on_wall_clock(at.ends_at)),
        Variable.REPORT_TIME: report_time(at) or clock_time(starts),
        Variable.SECTION_NAME: section_name,
        Variable.LOCATION_NAME: location_name,
    }


def about_one_shift(person: Person, kind: MailKind, shift: Shift, was: Whereabouts | None = None) -> Letter:
    """In the organisation's words. The shift follows them, so that no template can leave out when and where."""
    location_name = shift.location.name if shift.location else ""
    values = shift_variables(Whereabouts.of(shift), shift.title, shift.section.name, location_name)
    letter = templated_letter(person, kind, path=portal_path(person), **values)
    letter.lines = ["\n".join([title_of(shift), *details_of(shift, was), *filter(None, [shift.description])])]
    return letter


def has_portal(person: Person) -> bool:
    return person.has_user_account and not (person.deleted_at or person.event.deleted_at)


def portal_path(person: Person) -> str | None:
    return "/portal" if has_portal(person) else None


def _beside(text: str, old: str | None) -> str:
    return _("%(text)s (was %(old)s)", text=text, old=old) if old else text
