"""The kinds of mail that an organisation can put in its own words, with Muster's words and the variables of each."""

from dataclasses import dataclass

from app.core.i18n import Choice, _l
from app.mail.models import MailKind


class Variable(Choice):
    FIRST_NAME = "first_name", _l("First name")
    LAST_NAME = "last_name", _l("Last name")
    FULL_NAME = "full_name", _l("Full name")
    ORGANISATION_NAME = "organisation_name", _l("Organisation")
    EVENT_NAME = "event_name", _l("Event")
    INVITER_NAME = "inviter_name", _l("Who invites")
    ROLE = "role", _l("Role")
    SHIFT_TITLE = "shift_title", _l("Shift")
    SHIFT_DATE = "shift_date", _l("Day")
    SHIFT_START = "shift_start", _l("Start")
    SHIFT_END = "shift_end", _l("End")
    REPORT_TIME = "report_time", _l("Time to report")
    SECTION_NAME = "section_name", _l("Section")
    LOCATION_NAME = "location_name", _l("Location")


_READER = (Variable.FIRST_NAME, Variable.LAST_NAME, Variable.FULL_NAME, Variable.ORGANISATION_NAME)
_EVENT = (*_READER, Variable.EVENT_NAME)
_SHIFT = (
    *_EVENT,
    Variable.SHIFT_TITLE,
    Variable.SHIFT_DATE,
    Variable.SHIFT_START,
    Variable.SHIFT_END,
    Variable.REPORT_TIME,
    Variable.SECTION_NAME,
    Variable.LOCATION_NAME,
)


@dataclass(frozen=True)
class Words:
    """The same four as on a `MailTemplate`."""

    subject: str
    heading: str | None
    body_text: str
    button_text: str | None

    @classmethod
    def of(cls, source: object) -> "Words":
        """As plain strings, which translates the lazy ones."""
        return cls(**{name: (text := getattr(source, name)) and str(text) for name in cls.__dataclass_fields__})


@dataclass(frozen=True)
class Wording:
    occasion: str
    variables: tuple[Variable, ...]
    subject: str
    heading: str
    body_text: str
    button_text: str | None = None  # None for a mail without a link.


WORDINGS = {
    MailKind.INVITATION: Wording(
        _l("When you invite someone to become a member."),
        (Variable.ORGANISATION_NAME, Variable.INVITER_NAME, Variable.ROLE),
        _l("You are invited to {organisation_name}"),
        _l("Welcome to {organisation_name}!"),
        _l("{inviter_name} invites you to work with {organisation_name} in Muster. Your role: {role}."),
        _l("Accept the invitation"),
    ),
    MailKind.REGISTRATION_RECEIVED: Wording(
        _l("When someone has signed up for the crew."),
        _EVENT,
        _l("We have your sign-up for {event_name}"),
        _l("We have your sign-up"),
        _l(
            "Hello {first_name},\n\n"
            "Thank you for signing up. The organisers will look at your answers, and you will hear by mail."
        ),
    ),
    MailKind.REGISTRATION_APPROVED: Wording(
        _l("When you approve someone, or invite them to the portal."),
        _EVENT,
        _l("You are on the crew of {event_name}"),
        _l("Welcome aboard!"),
        _l(
            "Hello {first_name},\n\n"
            "You are on the crew of {event_name}. In your portal you choose your shifts, "
            "and see when and where to report."
        ),
        _l("Open your portal"),
    ),
    MailKind.REGISTRATION_REJECTED: Wording(
        _l("When you reject a sign-up. The reason that you give follows these words."),
        _EVENT,
        _l("Your sign-up for {event_name}"),
        _l("About your sign-up"),
        _l(
            "Hello {first_name},\n\n"
            "Thank you for offering to help. We are sorry that we cannot give you a place this time."
        ),
    ),
    MailKind.SHIFT_ASSIGNMENT: Wording(
        _l("When someone gets a shift. Its time and place follow these words."),
        _SHIFT,
        _l("Your shift at {event_name}: {shift_title}"),
        _l("You are on the rota"),
        _l("Hello {first_name},\n\nWe are counting on you at {event_name}. Here is when and where."),
        _l("See your shifts"),
    ),
    MailKind.SHIFT_REMINDER: Wording(
        _l("Before a shift starts. Its time and place follow these words."),
        _SHIFT,
        _l("Reminder: {shift_title}, {shift_date} at {shift_start}"),
        _l("Your shift is coming up"),
        _l("Hello {first_name},\n\nSee you soon at {event_name}. If you cannot make it, please let us know."),
        _l("See your shifts"),
    ),
    MailKind.PASSWORD_RESET: Wording(
        _l("When someone has forgotten their password."),
        _READER,
        _l("Reset your Muster password"),
        _l("Choose a new password"),
        _l("Hello {first_name},\n\nSomeone asked to reset the password of your account."),
        _l("Choose a password"),
    ),
    MailKind.EMAIL_VERIFICATION: Wording(
        _l("When an account is to get another address."),
        _READER,
        _l("Confirm your new address"),
        _l("Is this your address?"),
        _l("The Muster account of {full_name} is to use this address."),
        _l("Confirm this address"),
    ),
}


def default_words(kind: MailKind) -> Words:
    """In the current language."""
    return Words.of(WORDINGS[kind])
