"""Mail that can stop being true while it waits in the queue."""

from collections.abc import Callable

from app.mail.models import Mail, MailKind

Check = Callable[[Mail], bool]
_CHECKS: dict[MailKind, Check] = {}


def outdated_if(kind: MailKind) -> Callable[[Check], Check]:
    """Declare how to tell. It is asked before each try, and an outdated mail ends as cancelled."""

    def declare(check: Check) -> Check:
        _CHECKS[kind] = check
        return check

    return declare


def is_outdated(mail: Mail) -> bool:
    return mail.kind in _CHECKS and _CHECKS[mail.kind](mail)
