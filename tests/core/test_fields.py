import pytest
from email_validator import EmailNotValidError, validate_email
from hypothesis import given, settings
from hypothesis import strategies as st

from app.core.fields import _email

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
