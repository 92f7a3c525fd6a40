import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event

from app.core.db import db, writing
from app.people.models import Person
from tests.support.databases import counted_queries
from tests.support.forms import Form
from tests.support.gates import secret_of
from tests.support.plans import assert_has, column


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def test_a_bootstrap_has_everyone_once_with_the_hash_of_a_pass_that_it_issues(festival, gate, noor):
    crew = [festival.person(f"Crew{number}") for number in range(4)]

    everyone = gate.download(limit=2)

    hashes = {each["id"]: sha256(secret_of(festival, each["id"])) for each in crew} | {noor.id: sha256(noor.secret)}
    assert sorted((each["id"], each["secret_hash"]) for each in everyone["persons"]) == sorted(hashes.items())
    assert not any(private in str(everyone) for private in (noor.secret, "@"))
    assert gate.download(everyone["checkpoint"])["persons"] == []


def test_each_change_that_a_door_cares_about_comes_in_the_next_delta(cast, festival, shop, gate, attendee):
    Form(festival, "attendee_registration").field("diet")
    noor, _bystander = attendee(price_cents=4500), attendee("Sam")
    url, camping = f"{shop.url}/{noor.registration['id']}", shop.addon(price_cents=0)
    steps = [
        (lambda: shop.pay(noor.registration, "manual", {"method": "cash", "amount_cents": 1}), {"due_cents": 4499}),
        (lambda: shop.pay(noor.registration, "manual", {"method": "cash"}), {"admissible": True}),
        (lambda: cast.admin.put(url, {"last_name": "Smit"}), {"full_name": "Noor Smit"}),
        (lambda: cast.admin.put(url, {"values": {"diet": "Vegan"}}), {"answers": {"diet": "Vegan"}}),
        (lambda: cast.admin.put(url, {"values": {"diet": "Halal"}}), {"answers": {"diet": "Halal"}}),
        (lambda: cast.admin.put(url, {"addons": [{"addon_id": camping["id"]}]}), {"addons": ["1 × Camping"]}),
        (lambda: cast.admin.put(url, {"addons": []}), {"addons": []}),
        (lambda: gate.scan(noor.secret), {"checked_in": True}),
        (lambda: gate.scan(noor.secret, type="undo"), {"checked_in": False}),
        (
            lambda: cast.admin.post(f"{festival.url}/persons/{noor.id}/pass/reissue"),
            {"revoked_hashes": [sha256(noor.secret)]},
        ),
        (lambda: shop.do(noor.registration, "cancel"), {"admissible": False, "refusal": "NOT_APPROVED"}),
    ]
    checkpoint = gate.download()["checkpoint"]

    for change, expected in steps:
        change()
        delta = gate.download(checkpoint)
        checkpoint = delta["checkpoint"]
        assert column(delta["persons"], "id") == [noor.id], expected
        assert_has(delta["persons"][0], expected)


def test_a_delta_has_newcomers_and_names_who_is_gone(cast, festival, gate):
    gone = festival.person("Gone")
    checkpoint = gate.download()["checkpoint"]

    cast.admin.delete(festival.person_url(gone)), festival.person("New")

    delta = gate.download(checkpoint)
    assert (column(delta["persons"], "full_name"), delta["removed"]) == (["New"], [gone["id"]])
    assert (len(gate.download()["persons"]), gate.download()["removed"]) == (1, [])


def test_a_change_that_commits_after_a_later_one_is_not_missed(app, cast, festival, gate):
    if db.engine.dialect.name == "sqlite":
        pytest.skip("On SQLite writes take turns, so they commit in order.")
    slow, quick = festival.person("Slow"), festival.person("Quick")
    checkpoint, (has_written, may_commit) = gate.download()["checkpoint"], (threading.Event(), threading.Event())

    def write_slowly():
        with app.app_context(), writing():
            db.session.get_one(Person, slow["id"]).last_name = "Changed"
            db.session.flush()
            event.listen(db.session(), "before_commit", lambda _session: (has_written.set(), may_commit.wait()))

    with ThreadPoolExecutor(1) as pool:
        written = pool.submit(write_slowly)
        has_written.wait(60)
        cast.admin.put(festival.person_url(quick), {"last_name": "Changed"})
        first = gate.download(checkpoint)
        may_commit.set(), written.result()

    assert column(first["persons"], "full_name") == ["Quick Changed"]
    assert column(gate.download(first["checkpoint"])["persons"], "full_name") == ["Slow Changed"]


def test_a_change_between_two_chunks_is_not_missed(cast, festival, gate):
    festival.person("A"), festival.person("B")
    first = gate.api.post("/sync/bootstrap", gate.at | {"limit": 1})
    cast.admin.put(festival.person_url(first["persons"][0]), {"last_name": "Changed"})
    gate.download()

    last = gate.api.post("/sync/bootstrap", gate.at | {"cursor": first["cursor"]})

    assert column(gate.download(last["checkpoint"])["persons"], "id") == column(first["persons"], "id")


def test_private_answers_stay_off_devices_also_when_they_become_so(cast, festival, shop, gate):
    form = Form(festival, "attendee_registration")
    diet, _health = form.field("diet"), form.field("health", is_pii=True)
    shop.buy(shop.ticket_type(), values={"diet": "Vegan", "health": "Asthma"})
    before = gate.download()
    assert (column(before["fields"], "slug"), before["persons"][0]["answers"]) == (["diet"], {"diet": "Vegan"})

    cast.admin.put(f"{form.url}/fields/{diet['id']}", {"is_pii": True})

    assert column(gate.download(before["checkpoint"])["persons"], "answers") == [{}]


@pytest.mark.parametrize("key", ["cursor", "checkpoint"])
def test_a_made_up_place_is_refused(gate, key):
    body = gate.at | {"checkpoint": gate.download()["checkpoint"], key: "9" * 40}

    assert list(gate.api.post("/sync/delta", body, expect=422)["errors"]) == [key]


def test_the_number_of_queries_does_not_grow_with_the_crowd(festival, gate, attendee):
    def queries_after(newcomers):
        for number in range(newcomers):
            attendee(f"Guest{number}"), festival.person(f"Crew{newcomers}{number}")
        with counted_queries() as statements:
            gate.download()
        return len(statements)

    queries_after(1)

    assert queries_after(2) == queries_after(5)


@pytest.mark.parametrize("path", ["/sync/bootstrap", "/sync/delta", "/sync/upload"])
def test_only_those_who_work_the_door_can_sync(cast, gate, path):
    body = gate.at | {"checkpoint": gate.download()["checkpoint"], "mutations": []}
    callers = (cast.stranger, cast.outsider, cast.member, cast.manager)

    assert [each.send("POST", path, body).status_code for each in callers] == [401, 422, 403, 200]
