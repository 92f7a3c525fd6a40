import re
from functools import cache
from io import BytesIO

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from babel.messages.pofile import read_po

from app.core.i18n import CATALOGS, LANGUAGES, speaking
from app.forms.field_types import TYPES
from app.mail.models import Topic
from app.shifts.models import AssignmentStatus
from tests.support.clients import text_of
from tests.support.forms import Form
from tests.support.mailbox import body_of
from tests.support.plans import Festival
from tests.support.servers import ROOT

FOR_RESPONDENTS = """
    templates/public/*.html templates/mail/letter.* templates/error.html templates/resend.html
    templates/layouts/base.html templates/layouts/public.html templates/macros/questions.html
    templates/macros/widgets.html app/web/public/*.py app/core/inputs.py app/edge/errors.py app/people/letters.py
    app/web/own_privacy.py app/privacy/letters.py
    app/accounts/letters.py app/registrations/letters.py
    app/forms/captcha.py app/forms/field_types/*.py app/forms/letters.py app/forms/page_drafts.py app/forms/public.py
    app/forms/ready_made.py app/forms/set_up.py app/forms/submitting.py
    templates/public/*/*.html templates/macros/lists.html app/web/guests.py app/core/standing_links.py
    app/people/crowd_lists/guests.py app/people/crowd_lists/partners.py app/people/portal_tokens.py app/forms/asked.py
    templates/macros/orders.html templates/macros/passes.html app/web/orders.py app/registrations/storefront.py
    app/registrations/self_service.py app/registrations/ordering.py app/registrations/stock.py app/mail/attachments.py
    app/printing/tickets.py app/printing/receipts.py app/payments/letters.py app/payments/online.py app/door/presence.py
"""
FOR_VOLUNTEERS = """
    templates/portal/*.html templates/layouts/portal.html templates/macros/topics.html app/web/portal/*.py
    app/shifts/changes.py app/shifts/offers.py app/shifts/rules.py app/messaging/describing.py
    app/messaging/handovers.py app/shifts/swaps/swapping.py app/shifts/waiting/lists.py
    templates/scanner/*.html app/messaging/preferences.py app/messaging/news/*.py app/messaging/calendars/*.py
"""
each_language = pytest.mark.parametrize("language", sorted(LANGUAGES.keys() - {"en"}))


@cache
def messages_in(patterns):
    found = set()
    for pattern in patterns.split():
        paths = list(ROOT.glob(pattern))
        assert paths, pattern
        for path in paths:
            method = "python" if path.suffix == ".py" else "jinja2.ext:babel_extract"
            options = {"trimmed": "true", "silent": "false"}
            found |= {each[1] for each in extract_from_file(method, path, DEFAULT_KEYWORDS | {"_l": None}, (), options)}
    return found


def entries_of(language):
    catalog = read_po(BytesIO((CATALOGS / f"{language}.po").read_bytes()), abort_invalid=True)
    return {entry.id: entry.string for entry in catalog if entry.id and not entry.fuzzy}


def forms_of(text):
    return [text] if isinstance(text, str) else text


def placeholders(text):
    return sorted(re.findall(r"%(?:\(\w+\))?.?|\{\w+\}", text))


@each_language
def test_each_entry_is_a_message_that_is_still_in_use(language):
    assert entries_of(language).keys() - messages_in("app/**/*.py templates/**/*.*") == set()


@each_language
def test_each_entry_is_filled_in_and_keeps_its_placeholders(language):
    for message, translation in entries_of(language).items():
        for original, translated in zip(forms_of(message), forms_of(translation), strict=True):
            assert translated, original
            assert placeholders(translated) == placeholders(original), original


@each_language
def test_everything_that_a_respondent_sees_is_translated(app, language):
    with speaking("en"):
        for_organisers = {str(kind.type_label) for kind in TYPES.values()}

    assert messages_in(FOR_RESPONDENTS) - for_organisers - entries_of(language).keys() == set()


@each_language
def test_the_portal_and_the_mail_about_shifts_are_translated(app, language):
    with speaking("en"):
        labels = {choice.label for choices in (AssignmentStatus, Topic) for choice in choices}

    assert (messages_in(FOR_VOLUNTEERS) | labels) - entries_of(language).keys() == set()


@pytest.mark.parametrize(
    ("language", "question", "fault", "thanks"),
    [
        ("nl", "Voornaam", "Vul dit in.", "Bedankt voor je aanmelding"),
        ("de", "Vorname", "Fülle dieses Feld aus.", "Danke für deine Anmeldung"),
    ],
)
def test_a_sign_up_is_in_the_organisations_language_from_the_page_to_the_mail(
    cast, mailbox, language, question, fault, thanks
):
    cast.admin.put(f"/organisations/{cast.organisation['id']}", {"locale": language})
    festival = Festival(cast)
    festival.open_registration()
    form = Form.default_of(festival)

    assert question in text_of(cast.visitor().get(form.page))
    assert form.submit(expect=422)["errors"]["values.first_name"] == [fault]
    form.submit(first_name="Noor", email="noor@example.org")
    assert thanks in body_of(mailbox.to("noor@example.org")[0])
