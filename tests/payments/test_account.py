import pytest
from sqlalchemy import select

from app.core.db import db
from tests.support.plans import assert_has, column
from tests.support.sumup.account import API_KEY, MERCHANT
from tests.support.sumup.server import LOST
from tests.support.till import Till, timers_run

SECRETS = {"webhook_secret": "whsec_ours", "affiliate_key": "sup_afk_ours"}


def test_secrets_are_never_shown_nor_stored_as_they_are(cast, till):
    replies = [cast.admin.put(till.config, SECRETS | {"affiliate_app_id": "org.example"}), cast.admin.get(till.config)]

    assert_has(replies[1], {"is_configured": True, "merchant_code": MERCHANT, "has_webhook_secret": True})
    stored = [db.session.execute(select(table)).all() for table in db.metadata.sorted_tables]
    assert not any(secret in str([replies, stored]) for secret in (API_KEY, *SECRETS.values()))


@pytest.mark.parametrize(
    ("body", "key"),
    [
        ({"api_key": API_KEY}, "merchant_code"),
        ({"merchant_code": MERCHANT}, "api_key"),
        ({"api_key": "a\nX-Other: b", "merchant_code": MERCHANT}, "api_key"),
        ({"api_key": API_KEY, "merchant_code": "../me"}, "merchant_code"),
        ({"api_key": API_KEY, "merchant_code": MERCHANT, "affiliate_key": "alone"}, "affiliate_app_id"),
    ],
)
def test_half_an_account_is_refused(cast, festival, sumup, body, key):
    url = Till(festival, sumup).config

    assert list(cast.admin.put(url, body, expect=422)["errors"]) == [key]
    assert cast.admin.get(url)["is_configured"] is False


def test_the_check_tells_a_wrong_key_from_an_outage(cast, till, sumup):
    check = f"{till.config}/check"
    assert cast.admin.post(check) == {"currency": "EUR", "is_sandbox": True}
    sumup.fail("show_merchant", 503)
    assert cast.admin.post(check, expect=503)["code"] == "SUMUP_UNAVAILABLE"

    cast.admin.put(till.config, {"api_key": "sup_sk_revoked"})

    assert "does not accept the API key" in cast.admin.post(check, expect=422)["message"]


def test_the_account_stays_while_someone_is_paying_and_afterwards_the_rest_pay_at_the_door(cast, till, unpaid):
    till.reader(), till.checkout(unpaid)
    assert cast.admin.delete(till.config, expect=422)["code"] == "IN_USE"
    assert cast.admin.put(till.config, {"api_key": "k", "merchant_code": "ELSE"}, expect=422)["code"] == "IN_USE"
    till.pay(unpaid, "stop")

    cast.admin.delete(till.config)
    timers_run(hours=1)

    assert (till.states(), cast.admin.get(till.readers)) == ({"Noor": "payment_at_the_door"}, [])


def test_what_an_earlier_account_took_is_not_refunded_from_the_new_one(cast, till, sumup):
    paid = till.paid()
    till.set_up(merchant_code="ELSE")

    assert f"{MERCHANT} is no longer set up" in till.refund(paid, expect=422)["message"]
    assert (till.refund(paid, by_hand=True)["payment_status"], sumup.refunds) == ("refunded", [])


def test_readers_are_paired_listed_and_unpaired(cast, till, sumup):
    assert list(till.reader(code="WRONG123", expect=422)["errors"]) == ["pairing_code"]
    gate, _bar = till.reader("Gate", expect=201), till.reader("Bar")
    assert column(cast.manager.get(till.readers), "name") == ["Bar", "Gate"]

    cast.admin.delete(f"{till.readers}/{gate['id']}")

    assert column(cast.manager.get(till.readers), "name") == column(sumup.readers, "name") == ["Bar"]


def test_refreshing_takes_over_sumups_own_list(cast, till, sumup):
    till.reader("Gone")
    sumup.readers.clear()
    sumup.fail("pair_reader", LOST)
    till.reader("Unheard of", expect=503)

    assert column(cast.admin.post(f"{till.readers}/refresh"), "name") == ["Unheard of"]
