from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.i18n import _
from app.core.permissions import Permission
from app.edge import limits
from app.edge.lookups import ORGANISATION
from app.events.events import list_events
from app.mail.models import Mail, MailStatus
from app.messaging.mailroom import log, resending
from app.messaging.mailroom.schemas import MailFilter
from app.organisations.models import Organisation
from app.web.door import Pages, go_back
from app.web.mail_frames import framed
from app.web.organiser.shared import ORG

pages = Pages("mail_log", f"{ORG}/mail", ORGANISATION)


@pages.get("", Permission.MANAGE_MAIL)
def index(actor: Actor, org: Organisation, query: MailFilter) -> ResponseReturnValue:
    return render_template(
        "organiser/mail/log.html",
        page=log.list_mail(actor, org, query),
        is_filtered=bool(query.given(without=("page", "per_page"))),
        statuses=MailStatus,
        kinds=log.LOGGED_KINDS,
        events=list_events(actor, org),
    )


@pages.get("/log/<email_log>", Permission.MANAGE_MAIL)
def show(email_log: Mail) -> ResponseReturnValue:
    [entry] = log.entries_of([email_log])
    return render_template("organiser/mail/message.html", entry=entry, again=resending.Resending(email_log))


@pages.get("/log/<email_log>/message", Permission.MANAGE_MAIL)
def message(email_log: Mail) -> ResponseReturnValue:
    return framed(log.letter_without_links(email_log))


@pages.post("/log/<email_log>/resend", Permission.MANAGE_MAIL, limits=limits.RESENT_MAIL)
def resend(actor: Actor, org: Organisation, email_log: Mail) -> ResponseReturnValue:
    queued = resending.resend(actor, org, email_log)
    return go_back(_("It is on its way to %(email)s.", email=queued.recipient_email))
