from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import IntegerField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.organisations.models import Organisation
from app.privacy import retention
from app.privacy.schemas import RetentionFilter, RetentionInput
from app.web.door import Pages, done
from app.web.forms import Form
from app.web.organiser.shared import ORG

pages = Pages("privacy_retention", f"{ORG}/privacy/retention", ORGANISATION)


class RetentionForm(Form):
    retention_days = IntegerField(
        _l("Days to keep its people"), description=_l("Counted from the end of the event. Leave it empty to keep them.")
    )


@pages.get("", Permission.MANAGE_PRIVACY)
def index(actor: Actor, org: Organisation, query: RetentionFilter) -> ResponseReturnValue:
    rules = retention.preview(actor, org, query)
    return render_template("organiser/privacy/retention.html", rules=rules, days=query.days)


@pages.form("/<retained_event>", Permission.MANAGE_PRIVACY)
def edit(actor: Actor, retained_event: Event) -> ResponseReturnValue:
    form = RetentionForm(obj=retained_event)
    if form.is_submitted():
        with form.catching():
            retention.set_retention(actor, retained_event, form.parse(RetentionInput))
            return done(url_for(".index"), _("Saved %(name)s.", name=retained_event.name))
    return form.render(
        "form.html",
        heading=_("Retention for %(name)s", name=retained_event.name),
        intro=_(
            "After these days everyone at the event is erased for good: names, addresses, answers, files and mail. "
            "Counts and money stay. Nothing goes in the first day after you save, so you can check the preview."
        ),
    )
