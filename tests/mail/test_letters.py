import pytest

from app.core.actor import Actor
from app.core.crypto import encrypt
from app.core.db import db, writing
from app.core.i18n import speaking
from app.mail.composing import compose
from app.mail.letters import Letter, as_html, letter_of
from app.mail.models import Mail, MailKind, MailTemplate
from app.mail.opt_outs import unsubscribe_url
from app.mail.sending import queue_mail
from app.mail.variables import fill
from app.organisations.models import Organisation
from tests.support.mailbox import body_of


@pytest.mark.parametrize(
    ("text", "filled", "unknown"),
    [
        ("Hi {name}, {name}!", "Hi {city}, {city}!", []),
        ("{nmae} in {city} {nmae}", "{nmae} in Ghent {nmae}", ["nmae"]),
        ("{name.__class__} { city } {0}", "{name.__class__} { city } {0}", ["name.__class__", " city ", "0"]),
        ("100% {} { \\1 {{city}}", "100% {} { \\1 {Ghent}", []),
    ],
)
def test_variables_are_filled_in_one_pass_and_unknown_ones_stay(text, filled, unknown):
    assert fill(text, {"name": "{city}", "city": "Ghent"}) == (filled, unknown)


def test_lines_and_the_unsubscribe_link_reach_both_parts_and_the_headers(cast, mailbox):
    letter = Letter(sender_name="Riverside", subject="Tonight", paragraphs=[], lines=["Bar <1>\n18:00–22:00"])
    owner = cast.organisation["id"]
    with writing():
        queue_mail(Actor(), MailKind.SHIFT_REMINDER, letter, email="noor@example.org", organisation_id=owner)

    [message] = mailbox.to("noor@example.org")

    stop = unsubscribe_url(db.session.query(Mail).filter_by(recipient_email="noor@example.org").one())
    assert message["List-Unsubscribe"] == f"<{stop}>"
    assert message["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    assert "* Bar <1>\n  18:00–22:00" in body_of(message).replace("\r\n", "\n")
    assert stop in body_of(message)
    html = message.get_body(["html"]).get_content()
    assert "<strong>Bar &lt;1&gt;</strong><br>18:00–22:00" in html
    assert f'href="{stop}"' in html


def test_a_letter_stored_without_heading_or_look_still_opens(app):
    stored = (
        '{"sender_name": "R", "subject": "Hi", "paragraphs": ["Text"], "button": null, "url": null, "language": "en"}'
    )

    assert ">Hi</h1>" in as_html(letter_of(Mail(sealed_letter=encrypt(stored))))


def test_a_languages_own_words_come_before_those_for_all_and_those_before_the_default(cast):
    organisation = db.session.get_one(Organisation, cast.organisation["id"])

    def subject(language):
        with speaking(language):
            return compose(MailKind.SHIFT_REMINDER, organisation, values={"shift_title": "Bar"}).subject

    assert subject("en").startswith("Reminder: Bar")
    with writing():
        for locale, words in (("", "Soon: {shift_title}"), ("nl", "Straks: {shift_title}")):
            about = {"organisation_id": organisation.id, "kind": MailKind.SHIFT_REMINDER, "locale": locale}
            db.session.add(MailTemplate(**about, version=1, is_current=True, subject=words, body_text="Hi"))

    assert [subject(language) for language in ("en", "nl", "de")] == ["Soon: Bar", "Straks: Bar", "Soon: Bar"]
