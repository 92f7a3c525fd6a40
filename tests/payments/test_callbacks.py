import hmac
import json
import time

import pytest

WEBHOOK, SECRET = "/payments/webhooks/sumup", "whsec_ours"


@pytest.fixture
def post(till, unpaid):
    till.checkout(unpaid)
    token = till.sumup.checkouts[0]["return_url"].partition("token=")[2]

    def send(body, token=token, **headers):
        query = {} if token is None else {"token": token}
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        return till.stranger.send("POST", WEBHOOK, data=content, query_string=query, headers=headers).status_code

    send.token = token
    return send


def digest(text, secret=SECRET):
    return hmac.digest(secret.encode(), text.encode(), "sha256").hex()


def signed(body, secret=SECRET, age=0):
    sent = int(time.time()) - age
    return {"X-SumUp-Webhook-Signature": f"t={sent},v1={digest(f'v1:{sent}:{json.dumps(body)}', secret)}"}


def test_a_callback_that_claims_a_payment_proves_nothing(till, sumup, post):
    _url, body = sumup.callback()

    assert post(body | {"status": "PAID", "amount": 45}) == 200
    assert (till.states(), sumup.calls[-1]) == ({"Noor": "payment"}, "show_checkout")


def test_a_bad_token_is_refused_and_causes_no_call(sumup, post):
    sumup.pay()
    _url, body = sumup.callback()
    way_back = sumup.checkouts[0]["redirect_url"].rpartition("/")[2]

    statuses = {post(body, token) for token in (None, "", "é\x00", post.token[:-1], post.token + "0", way_back)}

    assert (statuses, sumup.calls) == ({401}, ["create_checkout"])


def test_an_unknown_id_or_kind_of_event_is_accepted_and_causes_no_call(sumup, post):
    _url, body = sumup.callback()
    odd = [body | {"id": "other"}, body | {"id": "\x00"}, body | {"event_type": "NEW"}, {"type": 1}, [], b"\xff{"]

    assert ({post(each) for each in odd}, sumup.calls) == ({200}, ["create_checkout"])


def test_a_signed_event_needs_no_token_but_the_organisations_secret(till, sumup, post):
    sumup.pay()
    event = {"id": "evt", "type": "checkouts.paid", "object": {"id": sumup.checkouts[0]["id"], "url": "http://else"}}
    assert post(event, None, **signed(event)) == 401
    till.set_up(webhook_secret=SECRET)

    for headers in (signed(event, "another"), signed(event, age=400), {"X-SumUp-Webhook-Signature": "t=²,v1=é"}):
        assert (post(event, None, **headers), post(event, **headers)) == (401, 401)
    assert till.states() == {"Noor": "payment"}

    assert (post(event, None, **signed(event)), till.states()) == (200, {"Noor": "confirmed"})
    theirs = event | {"object": {"id": "a checkout of other software"}}
    assert post(theirs, None, **signed(theirs)) == 200


def test_the_older_signature_is_checked_too(till, sumup, post):
    till.set_up(webhook_secret=SECRET)
    sumup.pay()
    event = {"event_type": "checkout.status.updated", "payload": {"checkout_id": sumup.checkouts[0]["id"]}}

    assert post(event, None, **{"x-payload-signature": digest("something else")}) == 401
    assert post(event, None, **{"x-payload-signature": digest(json.dumps(event))}) == 200
    assert till.states() == {"Noor": "confirmed"}


def test_the_usual_unsigned_callback_still_counts_when_there_is_a_secret(till, sumup, post):
    till.set_up(webhook_secret=SECRET)
    sumup.pay()

    assert (post(sumup.callback()[1]), till.states()) == (200, {"Noor": "confirmed"})
