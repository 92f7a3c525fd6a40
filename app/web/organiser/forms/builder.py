from flask import render_template
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.core.permissions import Permission
from app.edge.lookups import FORM_PAGES
from app.forms.access import Viewer
from app.forms.models import FormSchema
from app.forms.questionnaire import Questionnaire
from app.web.door import Pages
from app.web.organiser.shared import ORG

pages = Pages("form_builder", f"{ORG}/forms/<form_schema>", FORM_PAGES)


@pages.get("", Permission.READ)
def index(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    questions = Questionnaire(form_schema).seen_by(Viewer.of(actor, form_schema.organisation_id))
    return render_template("organiser/forms/builder.html", questions=questions)
