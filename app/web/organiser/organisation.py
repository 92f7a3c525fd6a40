from flask import url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField, StringField

from app.core.actor import Actor
from app.core.i18n import LANGUAGES, _, _l
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.organisations.logos import set_organisation_logo
from app.organisations.models import Organisation
from app.organisations.organisations import update_organisation
from app.organisations.schemas import OrganisationInput
from app.web.door import Pages, go_back, go_to
from app.web.forms import Form, choices
from app.web.organiser.shared import ORG, change_logo

pages = Pages("organisation", ORG, ORGANISATION)


class OrganisationForm(Form):
    model = OrganisationInput

    name = StringField(_l("Name"))
    slug = StringField(_l("Short name in addresses"), description=_l("Leave empty to make one from the name."))
    locale = SelectField(_l("Language of mail"), choices=choices(LANGUAGES.items()))


@pages.form("/settings", Permission.EDIT_ORGANISATION)
def settings(actor: Actor, org: Organisation) -> ResponseReturnValue:
    form = OrganisationForm(obj=org)
    if form.is_submitted():
        with form.catching():
            update_organisation(actor, org, form.parse(OrganisationInput))
            return go_to(url_for(".settings"), _("Saved %(name)s.", name=org.name))
    return form.render("organiser/organisation/settings.html")


@pages.form("/logo", Permission.EDIT_ORGANISATION, takes_file=True)
def logo(actor: Actor, org: Organisation) -> ResponseReturnValue:
    return change_logo(lambda upload: set_organisation_logo(actor, org, upload), url_for(".settings"))


@pages.post("/logo/remove", Permission.EDIT_ORGANISATION)
def remove_logo(actor: Actor, org: Organisation) -> ResponseReturnValue:
    set_organisation_logo(actor, org, None)
    return go_back(_("The logo is removed."))
