from flask import render_template, url_for
from flask.typing import ResponseReturnValue

from app.accounts.models import User
from app.core.actor import Actor
from app.core.i18n import _
from app.core.storage import Download
from app.edge.gate import Access
from app.edge.lookups import PORTAL
from app.messaging.calendars import links
from app.messaging.calendars.feed import feed_of
from app.web.door import Pages, go_to
from app.web.forms import Form

pages = Pages("calendar", "", PORTAL)


@pages.get("/portal/calendar", Access.SIGNED_IN)
def index(actor: Actor) -> ResponseReturnValue:
    return render_template("portal/calendar.html", link=links.calendar_link(actor))


@pages.form("/portal/calendar/reset", Access.SIGNED_IN)
def reset(actor: Actor) -> ResponseReturnValue:
    form = Form()
    if form.is_submitted():
        links.reset_calendar_link(actor)
        return go_to(url_for(".index"), _("The old link no longer works. Subscribe again with the new one."))
    return form.render("portal/calendar_reset.html")


@pages.get("/calendar/<feed_owner>.ics", Access.PUBLIC)
def feed(feed_owner: User) -> Download:
    return feed_of(feed_owner)
