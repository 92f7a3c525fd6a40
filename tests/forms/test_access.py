import pytest

from tests.support.forms import DRAWING, values_in, when
from tests.support.plans import column

SETTINGS = {
    "plain": {},
    "health": {"is_pii": True},
    "verdict": {"is_admin_only": True},
    "internal": {"is_portal_visible": False},
    "fee": {"role_restrictions": ["org_admin"]},
    "budget": {"role_restrictions": {"write": ["org_admin"]}},
}


@pytest.fixture
def sent(cast, form):
    """A submission in which each answer is "secret" and its slug."""
    for slug, settings in SETTINGS.items():
        form.field(slug, **settings)
    draft = cast.admin.post(f"{form.url}/submissions")
    values = {slug: f"secret {slug}" for slug in SETTINGS}
    return cast.admin.post(f"{form.submission_url(draft)}/submit", {"values": values})


@pytest.mark.parametrize(
    ("role", "readable"),
    [
        ("admin", "plain health verdict internal fee budget"),
        ("manager", "plain health verdict internal budget"),
        ("member", "plain internal budget"),
    ],
)
def test_every_reply_holds_only_what_the_role_may_read(cast, form, sent, role, readable):
    reader = getattr(cast, role)
    whole = reader.get(form.submission_url(sent))

    assert [
        list(values_in(whole)),
        column(whole["schema_snapshot"]["fields"], "slug"),
        list(values_in(reader.get(f"{form.url}/submissions")[0])),
        column(reader.get(form.url)["fields"], "slug"),
        column(reader.get(f"{form.url}/fields"), "slug"),
    ] == [readable.split()] * 5


def test_a_restricted_question_cannot_be_answered_or_changed_by_another_role(cast, form, sent):
    draft = cast.manager.post(f"{form.url}/submissions")
    fields = {field["slug"]: field for field in form.read()["fields"]}

    for slug in ("fee", "budget"):
        cast.manager.put(f"{form.submission_url(draft)}/field-values", {"values": {slug: "1"}}, expect=403)
        cast.manager.put(form.field_url(fields[slug]), {"role_restrictions": None}, expect=403)
    cast.manager.put(f"{form.submission_url(draft)}/field-values", {"values": {"verdict": "Fine"}})


def test_the_public_form_tells_nothing_about_what_is_for_organisers(cast, form, sent):
    reply = cast.stranger.send("GET", form.public)

    assert column(reply.json["data"]["fields"], "slug") == ["plain", "health", "fee", "budget"]
    for hint in ("is_pii", "role_restrictions", "submissions_count", "binding", "verdict"):
        assert hint not in reply.text


def test_a_stranger_cannot_answer_for_organisers_nor_is_held_to_their_required_questions(form):
    form.field("verdict", is_admin_only=True, is_required=True)

    assert form.stored(form.submit(verdict="Hire them", unknown="x")) == {}


def test_a_public_question_cannot_depend_on_one_for_organisers(form):
    form.field("verdict", is_admin_only=True)

    form.field("why", conditional_logic=when("verdict", "not_empty"), expect=422)


def test_a_private_file_is_served_only_to_those_who_may_read_its_question(cast, form):
    field, draft = form.field("passport", "FILE_UPLOAD", is_pii=True), form.draft()
    form.upload(draft, "passport")
    url = f"{form.submission_url(form.submit(draft))}/files/{field['id']}"

    readers = (cast.manager, cast.member, cast.outsider, cast.stranger)
    assert [reader.send("GET", url).status_code for reader in readers] == [200, 403, 404, 401]


def test_a_drawn_signature_names_the_sender_only_to_those_who_may_know_them(cast, form):
    form.field("signed", "SIGNATURE")

    sent = form.sign_up(signed=DRAWING)

    assert values_in(sent)["signed"]["signer"] is None
    assert form.stored(sent, cast.manager)["signed"]["signer"] == "Noor Jansen"
    for url in (form.submission_url(sent), f"{form.url}/submissions", f"{form.url}/submissions/export?format=csv"):
        assert "Noor" in cast.manager.send("GET", url).text
        assert "Noor" not in cast.member.send("GET", url).text


def test_a_consent_record_is_as_restricted_as_its_question(cast, festival, sign_up):
    sign_up.field("rules", "CONSENT")
    sign_up.field("screening", "CONSENT", role_restrictions=["org_admin"])
    sign_up.sign_up(rules=True, screening=True)
    [person] = festival.persons()

    for reader, texts in ((cast.admin, {"Rules", "Screening"}), (cast.manager, {"Rules"})):
        assert set(column(reader.get(f"{festival.person_url(person)}/consents"), "text")) == texts
        page = reader.browser.get(f"{festival.page}/people/{person['id']}")
        assert ("Screening" in page.text) is ("Screening" in texts)
