"""`world.form` is a sign-up with a question of each type. Its draft lacks a required answer, so it stays a draft."""

from app.core.crypto import new_token
from app.forms.field_types import TYPES
from tests.support.forms import DRAWING, Form, when
from tests.support.world import MARKUP


def grow(world, name):
    festival, admin = world.festival, world.cast.admin
    is_first = not hasattr(world, "form")
    form = world.form = _with_every_type(world) if is_first else world.form
    Form(festival, name=name).field("own", "SELECT", options=[name], is_filterable=True)
    section = form.section(name, description=name)
    field = form.field(f"added_{section['sort_order']}", label=name, form_schema_section_id=section["id"])
    for person in [world.newest["person"], *([world.volunteer.person] if is_first else [])]:
        entered = admin.post(f"{form.url}/submissions", {"subject_type": "person", "subject_id": person["id"]})
        admin.post(f"{form.submission_url(entered)}/submit", {"values": _answers(world)})
    draft, key = form.draft(public_submitter_name=name, values={"text": name}), new_token()
    form.upload(draft, "file_upload", filename=f"{name}.pdf")
    world.cast.visitor().post(form.page, {"_key": key, "_action": "save", "values.text": name, "values.email": name})
    delegation = {"delegated_to_user_id": world.newest["member"].id, "message": name}
    return {
        "form_schema": {"id": form.id},
        "public_token": {"id": form.token},
        "resume_key": {"id": key},
        "form_section": section,
        "form_field": field,
        "upload_field": next(each for each in form.read()["fields"] if each["slug"] == "file_upload"),
        "form_submission": draft,
        "delegation": admin.post(f"{form.submission_url(draft)}/delegate", delegation),
        "form_template": admin.post(f"{festival.org_url}/forms/templates", {"name": name, "form_schema_id": form.id}),
        "library_field": admin.post(f"{festival.org_url}/forms/field-library", {"label": name, "field_type": "TEXT"}),
    }


def _with_every_type(world):
    form = Form(world.festival, "event_registration", name=MARKUP, description=MARKUP, confirmation_text=MARKUP)
    for name, kind in TYPES.items():
        settings = {
            "label": MARKUP,
            "help_text": MARKUP,
            "is_required": name == "CONSENT",
            "is_filterable": kind.has_choices,
        }
        form.field(name.lower(), name, options=[MARKUP, "Other"] if kind.has_options else None, **settings)
    form.field("why", conditional_logic=when("select", value=MARKUP))
    return form


def _answers(world):
    typed = dict.fromkeys(("text", "textarea", "select", "radio", "why"), MARKUP)
    ticked = {
        "multiselect": [MARKUP],
        "tag_picker": [world.newest["person_tag"]["id"]],
        "boolean": True,
        "consent": True,
    }
    return typed | ticked | {"signature": {"image": DRAWING, "signer": MARKUP}, "number": 2, "date": "2037-07-10"}
