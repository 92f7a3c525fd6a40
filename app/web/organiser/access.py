"""Which programs can get in, and what everyone did."""

from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import DateTimeLocalField, SelectField, StringField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission, Role
from app.edge.lookups import ORGANISATION
from app.organisations import activity, api_keys
from app.organisations.members import list_members
from app.organisations.models import ApiKey, Organisation
from app.organisations.schemas import ActivityFilter, ApiKeyInput
from app.web.door import Pages
from app.web.forms import Form, choices_of
from app.web.organiser.shared import ORG, confirm_deletion

pages = Pages("access", ORG, ORGANISATION)


class ApiKeyForm(Form):
    model = ApiKeyInput

    name = StringField(_l("Name"), description=_l("What will use it, for example “Website”."))
    role = SelectField(_l("Role"), choices=lambda: choices_of([Role.ORG_MEMBER, Role.EVENT_MANAGER, Role.ORG_ADMIN]))
    expires_at = DateTimeLocalField(_l("Expires"), format="%Y-%m-%dT%H:%M", description=_l("Empty is never."))


@pages.get("/api-keys", Permission.MANAGE_KEYS)
def keys(org: Organisation) -> ResponseReturnValue:
    return render_template("organiser/organisation/api_keys.html", keys=api_keys.list_keys(org))


@pages.form("/api-keys/new", Permission.MANAGE_KEYS)
def new_key(actor: Actor, org: Organisation) -> ResponseReturnValue:
    form = ApiKeyForm()
    if form.is_submitted():
        with form.catching():
            key, token = api_keys.create_key(actor, org, form.parse(ApiKeyInput))
            return render_template("organiser/organisation/new_api_key.html", key=key, token=token)
    return form.render("form.html", heading=_("Add an API key"), button=_("Create the key"))


@pages.form("/api-keys/<api_key>/delete", Permission.MANAGE_KEYS)
def revoke_key(actor: Actor, api_key: ApiKey) -> ResponseReturnValue:
    consequence = _("Whatever uses this key stops working at once.")
    return confirm_deletion(
        api_key.name, consequence, lambda _force: api_keys.revoke_key(actor, api_key), url_for(".keys")
    )


@pages.get("/activity", Permission.READ_ACTIVITY)
def activity_log(actor: Actor, org: Organisation, query: ActivityFilter) -> ResponseReturnValue:
    causers = [(member.user_id, member.user.full_name) for member in list_members(org)]
    return render_template(
        "activity.html",
        page=activity.organisation_activity(actor, org, query),
        causers=causers + [(key.id, key.name) for key in api_keys.list_keys(org)],
        subject_types=activity.subject_types(org),
    )
