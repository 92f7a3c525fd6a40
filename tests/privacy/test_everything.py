"""One person who has been everywhere: her export has it all, and her erasure leaves none of it."""

import json
from io import BytesIO
from types import SimpleNamespace

import pytest

from app.accounts.models import User
from app.core.db import db, writing
from app.people.models import Person
from app.privacy.inventory import HOLDINGS, ONLY_WRITTEN_BY_USERS
from tests.support.forms import DRAWING, PDF, Form
from tests.support.gates import Gate, mutation, secret_of
from tests.support.lists import GuestList, Portal
from tests.support.plans import SUNDAY, Festival
from tests.support.pretix_scan import Script
from tests.support.privacy import columns_with, files_with
from tests.support.till import Till

NAME, EMAIL, PHONE = "Zoë Quaxley", "zq.private@example.org", "+31 6 55501234"
SECRETS = ("Quaxley", "Zoë", "Zo\\u00eb", "zq.private", "55501234", "Vixenby", "peanuts", "1987-03-14", "203.0.113.77")


@pytest.fixture
def zoe(cast, festival, mailbox, sumup):
    admin, shift = cast.admin, festival.shift()
    form = Form.default_of(festival)
    for slug, kind in {"diet": "TEXT", "photos": "CONSENT", "id_card": "FILE_UPLOAD", "signed": "SIGNATURE"}.items():
        form.field(slug, kind)
    form.field("tent", "SELECT", options=["Own", "Shared"]), form.field("buddy")
    festival.open_registration()

    cast.stranger.client.environ_base["REMOTE_ADDR"] = "203.0.113.77"
    draft = form.draft()
    form.upload(draft, "id_card", PDF + NAME.encode(), f"{NAME}.pdf")
    details = {"first_name": "Zoë", "last_name": "Vixenby", "email": EMAIL, "phone": PHONE}
    said = {"diet": "No peanuts", "photos": True, "tent": "Own", "signed": {"image": DRAWING, "signer": NAME}}
    form.submit(draft, **details, **said)
    feedback = Form(festival, name="Feedback")
    feedback.field("opinion"), feedback.field("address", "EMAIL")
    feedback.submit(opinion="Too many peanuts", address=EMAIL)
    form.save(form.draft(), **details)
    festival.sign_up(**details, motivation="For the peanuts")
    till = Till(festival, sumup).set_up()
    order = till.paid(till.ticket_type(), NAME, email=EMAIL, companions=["Pim"], idempotency_key=EMAIL)
    till.refund(order, 500)
    cast.stranger.client.environ_base["REMOTE_ADDR"] = "127.0.0.1"

    [person] = festival.persons(search="vixenby")
    changes = {"last_name": "Quaxley", "date_of_birth": "1987-03-14", "notes": "Brings peanuts", "status": "approved"}
    admin.put(festival.person_url(person), changes | {"tag_ids": [festival.tag("First aid")["id"]]})
    admin.put(f"{till.url}/{order['id']}", {"notes": "Paid in peanuts"})
    account = cast.account(NAME, email=EMAIL).join(festival.organisation, "event_manager")
    with writing():
        db.session.get_one(Person, person["id"]).user_id = account.id
    account.get("/portal/calendar"), Portal(festival, person), festival.offer(person, festival.slot("10:00-12:00"))
    guests = GuestList(festival, f"Guests of {NAME}")
    guests.add(person), admin.delete(f"{guests.url}/persons/{person['id']}")
    double = festival.person("Zoe Quaxley", email="zq.private.old@example.org")
    admin.post(f"{festival.person_url(person)}/merge", {"other_person_id": double["id"]})

    sam = festival.volunteer(notes=f"Shares a tent with {NAME.upper()}, call {PHONE}")
    form.sign_up("Noor Jansen", first_name="Noor", email="noor@example.org", buddy=f"{NAME} ({EMAIL})")
    place = festival.assign(person, shift)
    account.post(f"{festival.portal}/assignments/{place['id']}/offer", {"to": sam.email, "note": "Swap?"})
    account.post(f"{festival.shift_url(festival.shift('08:00-09:00'))}/assign", {"person_id": sam.person["id"]})
    account.post(
        f"{festival.url}/mailings",
        {"idempotency_key": "hello", "audience": {"filter": {}}, "subject": "Hi", "body_text": f"Ask {NAME}"},
    )
    festival.section("Gate", contact_name=NAME, contact_phone="0612 55501234")
    admin.post(f"{festival.org_url}/companies", {"name": "Catering", "contact_email": EMAIL})
    earlier = Festival(cast, "Last year")
    earlier.person(NAME, email=EMAIL), admin.delete(earlier.url, query_string={"confirmed_name": "Last year"})

    gate = Gate(festival, f"{NAME}’s phone")
    passes = [
        secret_of(festival, each) for each in (person["id"], order["person_id"], order["tickets"][1]["person_id"])
    ]
    gate.scan(passes[1]), gate.upload(mutation(person["id"], "dance", name=NAME))
    checkpoint = gate.download()["checkpoint"]
    sheet = f"first name;last name;email\nZoë;Quaxley;{EMAIL}".encode("cp1252")
    admin.browser.post(f"{festival.page}/people/import", {"file": (BytesIO(sheet), "crew.csv")})
    mailbox.to(EMAIL)
    cast.stranger.post(f"/public/events/{festival.slug}/self-service-link", {"email": EMAIL})
    cast.stranger.post("/auth/forgot-password", {"email": EMAIL})
    return SimpleNamespace(**locals())


def test_every_table_that_points_at_someone_is_in_the_inventory(app):
    targets = (Person.__table__, User.__table__)
    pointing = {
        table for table in db.metadata.sorted_tables for key in table.foreign_keys if key.column.table in targets
    }
    listed = {model.__table__ for model in (*(each.model for each in HOLDINGS), *ONLY_WRITTEN_BY_USERS)}

    assert sorted(table.name for table in pointing - listed) == []


def test_an_erasure_leaves_her_in_no_table_and_no_file(cast, festival, office, zoe, mailbox):
    office.complete(office.ask("export", EMAIL), mail_link=True)
    cast.admin.delete(f"{office.holds}/{office.hold(f'{NAME} fell', person_id=zoe.person['id'])['id']}")
    request = cast.admin.post(office.requests, {"type": "erasure", "email": EMAIL, "note": f"{NAME} phoned"})
    assert {each.partition(".")[0] for each in columns_with(*SECRETS)} >= {
        *("persons", "users", "signup_updates", "form_values", "form_terms", "form_submissions", "mails", "mailings"),
        *("activity_log", "jobs", "scans", "devices", "registrations", "sections", "companies", "crowd_lists"),
        "data_subject_requests",
    }
    assert files_with(*SECRETS) >= {"answers", "mail", "sheets"}

    done = office.complete(request)

    assert (done["status"], done["email"], done["note"]) == ("completed", None, None)
    assert (columns_with(*SECRETS), files_with(*SECRETS)) == (set(), set())
    mailbox.to(EMAIL)  # Whatever was still queued.
    assert (columns_with(*SECRETS), files_with(*SECRETS)) == (set(), set())
    assert zoe.account.send("GET", "/auth/me").status_code == 401


def test_after_an_erasure_counts_money_and_other_people_are_as_they_were(it_is, cast, festival, office, zoe):
    def books():
        sales, totals = (cast.admin.get(url) for url in (f"{festival.url}/sales", f"{zoe.form.url}/submissions/totals"))
        tents = [each for each in totals["questions"] if each["slug"] == "tent"]
        return (
            sales,
            tents,
            zoe.till.taken(),
            festival.stats(),
            zoe.gate.counts(),
            festival.roster(zoe.shift).popitem()[1],
        )

    festival.change(start_date="2037-06-01", end_date="2037-06-30")
    before = books()

    office.erase(EMAIL)

    after = books()
    assert after == (*before[:3], before[3] | {"persons_with_update": 0}, *before[4:])
    assert cast.admin.get(festival.person_url(zoe.sam.person))["notes"] == "Shares a tent with [erased], call [erased]"
    answers = {each["subject_name"]: each["values"] for each in zoe.form.submissions(status="submitted")}
    assert answers["Noor"]["buddy"]["value"] == "[erased] ([erased])"
    assert zoe.till.read(zoe.order)["tickets"][1]["person"]["first_name"] == "Pim"


def test_before_the_event_she_gives_up_her_shifts_and_passes_and_scanners_forget_her(festival, office, zoe):
    assert festival.event["end_date"] == SUNDAY
    request = office.ask("erasure", zoe.person)
    scope = office.preview(request)
    assert (len(scope["persons"]), scope["account"], scope["obstacles"]) == (4, "only_here", [])
    assert {"persons", "form_values", "mails", "sections", "sheet_imports"} <= {
        each["table"] for each in scope["mentions"]
    }
    assert len(scope["warnings"]) == 3

    office.complete(request)

    assert (festival.roster(zoe.shift), festival.reread(zoe.shift)["slots_filled"]) == ({"Erased": "cancelled"}, 0)
    changed = {each["id"]: each["full_name"] for each in zoe.gate.download(zoe.checkpoint)["persons"]}
    assert (changed[zoe.person["id"]], changed[zoe.order["person_id"]]) == ("Erased", "Erased")
    assert [zoe.gate.scan(secret) for secret in zoe.passes] == ["PASS_REVOKED", "PASS_REVOKED", 201]
    orders = f"/api/v1/organizers/{festival.organisation['slug']}/events/{festival.slug}/orders/"
    listed = zoe.gate.api.client.get(orders, headers=Script(festival, "org_admin").headers)
    assert ("Erased" in listed.text, "Quaxley" in listed.text) == (True, False)
    browser = zoe.admin.browser
    for path in (f"/people/{zoe.person['id']}", f"/attendees/{zoe.order['id']}"):
        assert "Erased" in browser.get(festival.page + path).text
    assert "Quaxley" not in browser.get(f"/o/{festival.organisation['slug']}/activity").text


def test_her_export_has_her_rows_and_files_and_nothing_that_opens_anything(office, zoe):
    data, files = office.export(EMAIL)

    assert list(files.values()) == [PDF + NAME.encode()]
    assert sorted(each["event"] for each in data["persons"]) == ["Last year", "Riverside", "Riverside", "Riverside"]
    answers = {each["slug"]: each for sent in data["form_submissions"] for each in sent["answers"]}
    assert (answers["diet"]["answer"], answers["opinion"]["answer"]) == ("No peanuts", "Too many peanuts")
    assert answers["id_card"]["file"] in files
    assert data["shift_assignments"][0]["shift"].startswith("Tapper")
    assert [(each["amount_cents"], each["refunded_cents"]) for each in data["payments"]] == [(9000, 500)]
    for table in [
        "users",
        "logins",
        "consent_records",
        "tag_assignments",
        "availabilities",
        "signup_updates",
        "scans",
        "mails",
        "swaps",
    ]:
        assert data[table], table
    assert "203.0.113.77" in {each.get("address") for each in data["activity_log"]}
    text = json.dumps(data)
    assert "Brings peanuts" in text
    for hidden in ("Shares a tent", "noor@example.org", "http://", "argon2", "gAAAAAB", *zoe.passes):
        assert hidden not in text
