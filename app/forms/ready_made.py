"""The questions that Muster brings: a template for each purpose, and a first library.

Call these in a language. The other languages come as translations.
"""

from functools import cache
from typing import Any

from app.core.i18n import LANGUAGES, _l, current_language, speaking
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
            _l("About you"),
            *_name_and_address(),
            _bound("PHONE", "phone", _l("Phone"), **_PRIVATE),
            _bound(
                "DATE",
                "date_of_birth",
                _l("Date of birth"),
                help_text=_l("Some shifts have a minimum age."),
                **_PRIVATE,
            ),
        ),
        (
            _l("When and where"),
            _ask("AVAILABILITY_PICKER", "availability", _l("When can you work?")),
            _ask("SECTION_PRIORITY", "preferred_sections", _l("Where would you like to work?")),
            _bound(
                "NUMBER",
                "max_hours",
                _l("Most hours to work"),
                help_text=_l("For the whole event. Leave empty for no limit."),
            ),
        ),
        (
            _l("Last things"),
            _bound("SELECT", "tshirt_size", _l("T-shirt size"), options=SHIRT_SIZES, **_FILTER),
            _bound("TEXTAREA", "motivation", _l("Anything the organisers should know?")),
        ),
    )


def library() -> list[Json]:
    diets = [_l("Vegetarian"), _l("Vegan"), _l("Halal"), _l("Kosher"), _l("No gluten"), _l("No lactose")]
    return [
        _ask("SELECT", "shirt_size", _l("T-shirt size"), options=SHIRT_SIZES, **_FILTER),
        _ask("MULTISELECT", "diet", _l("Diet"), options=diets, **_FILTER),
        _ask("TEXT", "allergies", _l("Allergies"), **_PRIVATE),
        _ask("TEXT", "emergency_name", _l("Whom do we call in an emergency?"), **_PRIVATE),
        _ask("PHONE", "emergency_phone", _l("Their phone number"), **_PRIVATE),
        _ask("TAG_PICKER", "skills", _l("Skills and certificates"), **_FILTER),
        _ask("BOOLEAN", "driving_licence", _l("Do you have a driving licence?"), **_FILTER),
        _ask("BOOLEAN", "camping", _l("Do you need a camping spot?"), **_FILTER),
        _ask("TEXTAREA", "access_needs", _l("What do you need to take part comfortably?"), **_PRIVATE),
        _ask("CONSENT", "privacy", _l("The organisers may keep my answers to run this event."), **_NEEDED),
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
        Purpose.CUSTOM: {
            "fields": [*_name_and_address(), _ask("TEXTAREA", "message", _l("Your message"), **_NEEDED)],
            "settings": {"submission_mode": "multiple"},
        },
    }


def sign_up_name() -> Json:
    return _texts(name=_l("Join the crew"))


def _texts(**lazy: Any) -> Json:
    """These texts in the current language, with their `translations`."""

    def spoken(language: str) -> Json:
        with speaking(language):
            return {name: [*map(str, text)] if isinstance(text, list) else str(text) for name, text in lazy.items()}

    translations = {language: spoken(language) for language in LANGUAGES}
    return translations.pop(current_language()) | {"translations": translations}


@cache
def phrases() -> frozenset[str]:
    """Every ready-made text, in every language."""
    rows = [sign_up_name(), *library()]
    rows += [row for form in templates().values() for row in (*form.get("sections", ()), *form["fields"])]
    versions = [each for row in rows for each in (row, *row["translations"].values())]
    found = {each.get(name) for each in versions for name in ("name", "label", "help_text")}
    return frozenset(filter(None, found)) | {option for each in versions for option in each.get("options", ())}


def _artist_advance(stock: dict[str, Json]) -> Json:
    return _form(
        (_l("Contact"), _ask("TEXT", "act", _l("Name of the act"), **_NEEDED), *_contact()),
        (
            _l("Travel"),
            _ask("DATETIME", "arrival", _l("When do you arrive?")),
            _ask("NUMBER", "party_size", _l("How many are you?"), validation_rules={"min": 1}, **_NEEDED),
            _ask("BOOLEAN", "parking", _l("Do you need a parking space?")),
            _ask("TEXT", "number_plates", _l("Number plates"), conditional_logic=_if_yes("parking")),
        ),
        (
            _l("Stage and catering"),
            _ask("FILE_UPLOAD", "rider", _l("Technical rider")),
            _ask("IMAGE_UPLOAD", "press_photo", _l("Press photo")),
            stock["diet"],
        ),
    )


def _supplier_intake() -> Json:
    power = [_l("None"), "230 V", "400 V, 16 A", "400 V, 32 A"]
    return _form(
        (
            _l("Contact"),
            _ask("TEXT", "company", _l("Company"), **_NEEDED),
            _ask("URL", "website", _l("Website")),
            *_contact(),
        ),
        (
            _l("On site"),
            _ask("TEXTAREA", "supplies", _l("What do you bring?"), **_NEEDED),
            _ask("DATETIME", "arrival", _l("When do you arrive?")),
            _ask("RADIO", "power", _l("What power do you need?"), options=power, **_FILTER),
            _ask("FILE_UPLOAD", "insurance", _l("Proof of insurance")),
            _ask("SIGNATURE", "signature", _l("I have filled this in truthfully."), **_NEEDED, **_PRIVATE),
        ),
    )


def _incident_report() -> Json:
    kinds = [
        _l("Injury or illness"),
        _l("Unwanted behaviour"),
        _l("Theft or damage"),
        _l("Near miss"),
        _l("Something else"),
    ]
    fields = [
        _ask("DATETIME", "moment", _l("When did it happen?"), **_NEEDED),
        _ask("TEXT", "place", _l("Where did it happen?"), **_NEEDED),
        _ask("RADIO", "kind", _l("What kind of incident was it?"), options=kinds, **_NEEDED, **_FILTER),
        _ask("TEXTAREA", "account", _l("What happened?"), **_NEEDED, **_PRIVATE),
        _ask("IMAGE_UPLOAD", "photo", _l("Photo"), **_PRIVATE),
        _ask("BOOLEAN", "may_contact", _l("May we contact you about it?")),
        _bound("EMAIL", "email", _l("E-mail address"), conditional_logic=_if_yes("may_contact"), **_NEEDED, **_PRIVATE),
    ]
    return {"fields": fields}


def _feedback() -> Json:
    marks = [_l("Very good"), _l("Good"), _l("Fair"), _l("Poor")]
    fields = [
        _ask("RADIO", "rating", _l("How was it?"), options=marks, **_NEEDED, **_FILTER),
        _ask("TEXTAREA", "liked", _l("What should we keep?")),
        _ask("TEXTAREA", "improve", _l("What should we change?")),
        _ask("BOOLEAN", "again", _l("Would you come again?"), **_FILTER),
    ]
    return {"fields": fields}


def _name_and_address() -> list[Json]:
    return [
        _bound("TEXT", "first_name", _l("First name"), **_HALF, **_NEEDED),
        _bound("TEXT", "last_name", _l("Last name"), **_HALF),
        _bound("EMAIL", "email", _l("E-mail address"), **_NEEDED, **_PRIVATE),
    ]


def _contact() -> list[Json]:
    return [*_name_and_address(), _bound("PHONE", "phone", _l("Phone"), **_PRIVATE)]


def _form(*steps: tuple[Any, ...]) -> Json:
    return {
        "sections": [_texts(name=name) for name, *_fields in steps],
        "fields": [field | {"section": place} for place, (_name, *fields) in enumerate(steps) for field in fields],
    }


def _ask(field_type: str, slug: str, label: str, **settings: object) -> Json:
    words = {name: settings.pop(name) for name in ("help_text", "options") if name in settings}
    return {"field_type": field_type, "slug": slug, **_texts(label=label, **words), **settings}


def _bound(field_type: str, detail: str, label: str, **settings: object) -> Json:
    return _ask(field_type, detail, label, binding=f"person.{detail}", **settings)


def _if_yes(slug: str) -> Json:
    return {"show_when": {"all": [{"field_slug": slug, "operator": "equals", "value": True}]}}
