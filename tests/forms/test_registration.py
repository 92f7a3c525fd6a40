import pytest

from tests.support.forms import Form
from tests.support.plans import assert_has, column


@pytest.fixture
def bound(sign_up):
    for detail, field_type in (("first_name", "TEXT"), ("email", "EMAIL"), ("phone", "PHONE")):
        sign_up.field(detail, field_type, binding=f"person.{detail}")
    sign_up.field("diet")
    return sign_up


def test_a_sign_up_makes_a_pending_person_with_their_wishes_tags_and_consent(cast, festival):
    slot, tag = festival.slot(), festival.tag("First aid")
    festival.shift(slot=slot)
    form = Form.default_of(festival.open_registration())
    form.change(consent_version="2037-1")
    form.field("skills", "TAG_PICKER")
    consent = form.field("privacy", "CONSENT", label="Keep my answers.", help_text="For a year.")
    details = {
        "first_name": "Noor",
        "last_name": "van Dijk",
        "email": "noor@example.org",
        "date_of_birth": "1990-02-01",
    }
    ranked = [{"section_id": festival.bar["id"], "priority": 1}]

    sent = form.submit(
        **details, max_hours=12, availability=[slot["id"]], preferred_sections=ranked, skills=[tag["id"]], privacy=True
    )
    cast.admin.put(form.field_url(consent), {"label": "Sell my answers."})

    [noor] = festival.persons()
    url = festival.person_url(noor)
    assert_has(noor, {**details, "status": "pending", "max_hours": 12, "crowd_type": {"system_type": "VOLUNTEER"}})
    assert (festival.persons(tag=tag["id"]), noor["tag_ids"]) == ([noor], []), "Held, but not confirmed."
    assert_has(cast.admin.get(f"{url}/availabilities"), [{"time_slot_id": slot["id"]}])
    assert_has(cast.admin.get(f"{url}/section-preferences"), ranked)
    assert_has(cast.admin.get(f"{url}/consents"), [{"version": "2037-1", "text": "Keep my answers.\nFor a year."}])
    assert cast.admin.get(form.submission_url(sent))["person_id"] == noor["id"]


def test_without_bound_questions_the_sender_names_the_person_and_the_form_their_crowd_type(festival, sign_up):
    sign_up.change(crowd_type_id=festival.crowd_types["CREW"])

    sign_up.sign_up("Sanne van der Wal")

    expected = {"first_name": "Sanne", "last_name": "van der Wal", "email": "sanne@example.org"}
    assert_has(festival.persons(), [expected | {"crowd_type": {"system_type": "CREW"}}])


def test_a_test_and_a_form_with_another_purpose_make_no_person(cast, festival, bound):
    trial = cast.admin.post(f"{bound.url}/submissions", {"is_test": True})

    cast.admin.post(f"{bound.submission_url(trial)}/submit", {"values": {"first_name": "A", "email": "a@example.org"}})
    Form(festival, "feedback").sign_up()

    assert festival.persons() == []


def test_a_sign_up_form_is_closed_while_its_event_takes_no_crew(festival, sign_up):
    draft = sign_up.draft()

    festival.change(crew_signup_open=False)

    assert sign_up.draft(expect=410)["code"] == sign_up.submit(draft, expect=410)["code"] == "SIGNUP_CLOSED"


def test_a_second_sign_up_waits_as_an_update_and_then_keeps_what_it_left_open(cast, festival, bound):
    bound.field("tent", "BOOLEAN")
    noor = {"first_name": "Noor", "email": "noor@example.org"}
    first = bound.submit(**noor, phone="0611111111", diet="Vegan", tent=True)

    second = bound.submit(**noor, phone="0622222222", diet="Halal")

    assert second.keys() == first.keys()
    assert second["identity_match"] == first["identity_match"]
    [person] = festival.persons(**{"field[diet]": "Vegan"})
    assert person["phone"] == "0611111111"
    updates = f"{festival.person_url(person)}/updates"
    cast.admin.post(f"{updates}/{cast.admin.get(updates)[0]['id']}/accept")
    assert_has(festival.persons(**{"field[diet]": "Halal", "field[tent]": "true"}), [{"phone": "0622222222"}])
    assert column(bound.submissions(is_current=True), "id") == [second["id"]]


def test_a_discarded_update_never_counts(cast, festival, bound):
    bound.submit(first_name="Noor", email="noor@example.org", diet="Vegan")
    bound.submit(first_name="Noor", email="noor@example.org", diet="Halal")
    updates = f"{festival.person_url(festival.persons()[0])}/updates"

    cast.admin.delete(f"{updates}/{cast.admin.get(updates)[0]['id']}")

    assert [len(festival.persons(**{"field[diet]": diet})) for diet in ("Vegan", "Halal")] == [1, 0]


def test_the_older_sign_up_route_answers_the_default_form_and_is_not_held_to_added_questions(festival):
    form = Form.default_of(festival.open_registration())
    form.field("diet"), form.field("boots", is_required=True)

    festival.sign_up(tshirt_size="M", values={"diet": "Vegan"})

    [sent] = form.submissions()
    assert_has(form.stored(sent), {"first_name": "Noor", "tshirt_size": "M", "diet": "Vegan"})


def test_a_volunteer_changes_their_own_answers_and_withdraws_a_consent(cast, festival):
    sam, form = festival.open_registration().volunteer(), Form.default_of(festival)
    form.field("diet"), form.field("photos", "CONSENT"), form.field("verdict", is_admin_only=True)
    url = f"{festival.portal}/answers"

    sam.put(url, {"values": {"diet": "Vegan", "photos": True, "verdict": "A star"}})
    sam.put(url, {"values": {"photos": False}})

    [sent] = form.submissions()
    assert form.stored(sent).keys() & {"diet", "photos", "verdict"} == {"diet"}
    [consent] = cast.admin.get(f"{festival.person_url(sam.person)}/consents")
    assert consent["withdrawn_at"] is not None


def test_a_deleted_person_takes_their_answers_along(cast, festival, sign_up):
    sign_up.sign_up()

    cast.admin.delete(festival.person_url(festival.persons()[0]))

    assert sign_up.submissions() == []
