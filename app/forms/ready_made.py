"""The questions that Muster brings: a template for each purpose, and a first library. Call these in a language."""

from typing import Any

from app.core.i18n import _
from app.forms.models import Purpose

Json = dict[str, Any]

SHIRT_SIZES = ["XS", "S", "M", "L", "XL", "XXL", "3XL"]
_HALF, _NEEDED, _PRIVATE, _FILTER = (
    {"display_width": "half"},
    {"is_required": True},
    {"is_pii": True},
    {"is_filterable": True},
)


def sign_up_form() -> Json:
    """What an event's sign-up page starts with."""
    return _form(
        (
            _("About you"),
            *_name_and_address(),
            _bound("PHONE", "phone", _("Phone"), **_PRIVATE),
            _bound(
                "DATE", "date_of_birth", _("Date of birth"), help_text=_("Some shifts have a minimum age."), **_PRIVATE
            ),
        ),
        (
            _("When and where"),
            _ask("AVAILABILITY_PICKER", "availability", _("When can you work?")),
            _ask("SECTION_PRIORITY", "preferred_sections", _("Where would you like to work?")),
            _bound(
                "NUMBER",
                "max_hours",
                _("Most hours to work"),
                help_text=_("For the whole event. Leave empty for no limit."),
            ),
        ),
        (
            _("Last things"),
            _bound("SELECT", "tshirt_size", _("T-shirt size"), options=SHIRT_SIZES, **_FILTER),
            _bound("TEXTAREA", "motivation", _("Anything the organisers should know?")),
        ),
    )


def library() -> list[Json]:
    diets = [_("Vegetarian"), _("Vegan"), _("Halal"), _("Kosher"), _("No gluten"), _("No lactose")]
    return [
        _ask("SELECT", "shirt_size", _("T-shirt size"), options=SHIRT_SIZES, **_FILTER),
        _ask("MULTISELECT", "diet", _("Diet"), options=diets, **_FILTER),
        _ask("TEXT", "allergies", _("Allergies"), **_PRIVATE),
        _ask("TEXT", "emergency_name", _("Whom do we call in an emergency?"), **_PRIVATE),
        _ask("PHONE", "emergency_phone", _("Their phone number"), **_PRIVATE),
        _ask("TAG_PICKER", "skills", _("Skills and certificates"), **_FILTER),
        _ask("BOOLEAN", "driving_licence", _("Do you have a driving licence?"), **_FILTER),
        _ask("BOOLEAN", "camping", _("Do you need a camping spot?"), **_FILTER),
        _ask("TEXTAREA", "access_needs", _("What do you need to take part comfortably?"), **_PRIVATE),
        _ask("CONSENT", "privacy", _("The organisers may keep my answers to run this event."), **_NEEDED),
    ]


def templates() -> dict[Purpose, Json]:
    stock = {field["slug"]: field for field in library()}
    crew = sign_up_form()
    extras = ("skills", "diet", "allergies", "emergency_name", "emergency_phone", "privacy")
    crew["fields"] += [stock[slug] | {"section": 2} for slug in extras]
    return {
        Purpose.EVENT_REGISTRATION: crew,
        Purpose.ATTENDEE_REGISTRATION: {"fields": [stock["diet"], stock["access_needs"]]},
        Purpose.ARTIST_ADVANCE: _artist_advance(stock) | {"settings": {"section_level_submit": True}},
        Purpose.SUPPLIER_INTAKE: _supplier_intake(),
        Purpose.INCIDENT_REPORT: _incident_report()
        | {"settings": {"submission_mode": "multiple", "freeze_on_submit": True}},
        Purpose.FEEDBACK: _feedback(),
        Purpose.CUSTOM: {"fields": [*_name_and_address(), _ask("TEXTAREA", "message", _("Your message"), **_NEEDED)]},
    }


def _artist_advance(stock: dict[str, Json]) -> Json:
    return _form(
        (_("Contact"), _ask("TEXT", "act", _("Name of the act"), **_NEEDED), *_contact()),
        (
            _("Travel"),
            _ask("DATETIME", "arrival", _("When do you arrive?")),
            _ask("NUMBER", "party_size", _("How many are you?"), validation_rules={"min": 1}, **_NEEDED),
            _ask("BOOLEAN", "parking", _("Do you need a parking space?")),
            _ask("TEXT", "number_plates", _("Number plates"), conditional_logic=_if_yes("parking")),
        ),
        (
            _("Stage and catering"),
            _ask("FILE_UPLOAD", "rider", _("Technical rider")),
            _ask("IMAGE_UPLOAD", "press_photo", _("Press photo")),
            stock["diet"],
        ),
    )


def _supplier_intake() -> Json:
    power = [_("None"), "230 V", "400 V, 16 A", "400 V, 32 A"]
    return _form(
        (
            _("Contact"),
            _ask("TEXT", "company", _("Company"), **_NEEDED),
            _ask("URL", "website", _("Website")),
            *_contact(),
        ),
        (
            _("On site"),
            _ask("TEXTAREA", "supplies", _("What do you bring?"), **_NEEDED),
            _ask("DATETIME", "arrival", _("When do you arrive?")),
            _ask("RADIO", "power", _("What power do you need?"), options=power, **_FILTER),
            _ask("FILE_UPLOAD", "insurance", _("Proof of insurance")),
            _ask("SIGNATURE", "signature", _("I have filled this in truthfully."), **_NEEDED, **_PRIVATE),
        ),
    )


def _incident_report() -> Json:
    kinds = [_("Injury or illness"), _("Unwanted behaviour"), _("Theft or damage"), _("Near miss"), _("Something else")]
    fields = [
        _ask("DATETIME", "moment", _("When did it happen?"), **_NEEDED),
        _ask("TEXT", "place", _("Where did it happen?"), **_NEEDED),
        _ask("RADIO", "kind", _("What kind of incident was it?"), options=kinds, **_NEEDED, **_FILTER),
        _ask("TEXTAREA", "account", _("What happened?"), **_NEEDED, **_PRIVATE),
        _ask("IMAGE_UPLOAD", "photo", _("Photo"), **_PRIVATE),
        _ask("BOOLEAN", "may_contact", _("May we contact you about it?")),
        _bound("EMAIL", "email", _("E-mail address"), conditional_logic=_if_yes("may_contact"), **_NEEDED, **_PRIVATE),
    ]
    return {"fields": fields}


def _feedback() -> Json:
    marks = [_("Very good"), _("Good"), _("Fair"), _("Poor")]
    fields = [
        _ask("RADIO", "rating", _("How was it?"), options=marks, **_NEEDED, **_FILTER),
        _ask("TEXTAREA", "liked", _("What should we keep?")),
        _ask("TEXTAREA", "improve", _("What should we change?")),
        _ask("BOOLEAN", "again", _("Would you come again?"), **_FILTER),
    ]
    return {"fields": fields}


def _name_and_address() -> list[Json]:
    return [
        _bound("TEXT", "first_name", _("First name"), **_HALF, **_NEEDED),
        _bound("TEXT", "last_name", _("Last name"), **_HALF),
        _bound("EMAIL", "email", _("E-mail address"), **_NEEDED, **_PRIVATE),
    ]


def _contact() -> list[Json]:
    return [*_name_and_address(), _bound("PHONE", "phone", _("Phone"), **_PRIVATE)]


def _form(*steps: tuple[Any, ...]) -> Json:
    return {
        "sections": [{"name": name} for name, *_fields in steps],
        "fields": [field | {"section": place} for place, (_name, *fields) in enumerate(steps) for field in fields],
    }


def _ask(field_type: str, slug: str, label: str, **settings: object) -> Json:
    return {"field_type": field_type, "slug": slug, "label": label, **settings}


def _bound(field_type: str, detail: str, label: str, **settings: object) -> Json:
    return _ask(field_type, detail, label, binding=f"person.{detail}", **settings)


def _if_yes(slug: str) -> Json:
    return {"show_when": {"all": [{"field_slug": slug, "operator": "equals", "value": True}]}}
