import pytest
from email_validator import EmailNotValidError, validate_email
from hypothesis import given, settings
from hypothesis import strategies as st

from app.core.fields import _email
from app.core.i18n import amount

LOCALS = st.text("aZ0._+-'é", max_size=6) | st.sampled_from(["a" * 64, "a" * 65, "Postmaster"])
DOMAINS = st.text("aZ0._-é", max_size=6) | st.sampled_from(
    ["Example.ORG", "a.test", "xn--caf-dma.fr", "xn--.fr", "a.1"]
)


@pytest.mark.usefixtures("app")
@settings(max_examples=500, deadline=None, database=None, derandomize=True)
@given(LOCALS, DOMAINS)
def test_the_short_way_for_a_plain_address_agrees_with_the_full_check(local, domain):
    text = f"{local}@{domain}"
    try:
        expected = validate_email(text, check_deliverability=False, allow_smtputf8=False).ascii_email.lower()
    except EmailNotValidError:
        expected = None

    try:
        found = _email(text)
    except ValueError:
        found = None

    assert found == expected


@pytest.mark.parametrize(
    ("cents", "currency", "text"),
    [(1250, "EUR", "€12.50"), (1250, "JPY", "JP¥1,250"), (1250, "KWD", "KWD1.250"), (120_000, "HUF", "HUF1,200")],
)
def test_minor_units_are_those_of_iso_4217(app, cents, currency, text):
    assert amount(cents, currency) == text
