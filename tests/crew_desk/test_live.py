from functools import partial

from tests.support.clients import Api, at_once, text_of
from tests.support.databases import counted_queries
from tests.support.desks import Desk, first_names
from tests.support.gates import secret_of
from tests.support.pages import send_form
from tests.support.plans import column


def test_the_board_follows_the_evening(desk, festival, sam, shift, place, it_is):
    other = festival.assign(sam, shift)
    festival.shift("21:00-23:00", title="Sweep", places=3, slots_minimum=2)
    assert desk.board() == {}

    it_is("17:30")
    assert desk.board() == {"expected": ["Noor", "Sam"]}
    desk.do("check-in", place)
    it_is("17:50")
    assert desk.board() == {"late": ["Sam"], "on_now": ["Noor"]}
    desk.do("no-show", other)
    assert desk.board(hours=4) == {"on_now": ["Noor"], "gone": ["Sam"], "short": {"Tapper": 1, "Sweep": 2}}


def test_a_section_lead_works_only_their_own_section(festival, lead, sam, place, it_is):
    elsewhere = festival.assign(sam, festival.shift(section=festival.section("Gate"), title="Gate"))
    desk = Desk(festival, lead)
    it_is("18:10")

    assert desk.board() == {"late": ["Noor"], "short": {"Tapper": 1}}
    assert list(desk.hours()) == ["Noor"]
    assert column(lead.get(f"{festival.url}/rosters"), "section_name") == ["Bar"]
    assert first_names(lead.get(f"{desk.url}/search?search=example")) == ["Noor"]
    assert desk.scan(sam, expect=422)["code"] == "NO_SHIFT"
    desk.do("check-in", elsewhere, expect=403)


def test_replacements_are_free_and_qualified_and_the_nearest_come_first(desk, festival, lead, it_is):
    tag = festival.tag("First aid")
    shift = festival.shift(required_tag_ids=[tag["id"]])
    names = ("Away", "Busy", "Here", "Offered", "Tired", "Unwilling")
    crew = {name: festival.person(name, tag_ids=[tag["id"]], phone="0612345678") for name in names}
    festival.person("Untrained")
    festival.person("Guest", tag_ids=[tag["id"]], crowd_type_id=festival.crowd_types["GUEST"])
    festival.assign(crew["Busy"], festival.shift("20:00-21:00"))
    festival.assign(crew["Tired"], festival.shift("06:00-10:00"))
    festival.decide(festival.assign(crew["Unwilling"], shift), "cancel")
    for name in ("Offered", "Tired"):
        festival.offer(crew[name], shift["time_slot"])
    desk.do("check-in", festival.assign(crew["Here"], festival.shift("12:00-17:00")))
    it_is("18:10")

    assert first_names(desk.replacements(shift)) == ["Here", "Offered", "Tired", "Away"]
    assert desk.replacements(shift)[0]["phone"] == "0612345678"
    assert set(column(Desk(festival, lead).replacements(shift), "phone")) == {None}


def test_a_replacement_joins_a_full_shift_that_has_begun_and_is_told(desk, festival, noor, sam, it_is, news):
    shift = festival.shift(places=1)
    festival.move_to("published")
    place = festival.assign(noor, shift)
    it_is("18:20")

    first, again = (desk.put_on(sam, shift, replaces=place["id"]) for _ in range(2))

    assert first["id"] == again["id"]
    assert festival.roster(shift, "is_no_show") == {"Noor": True, "Sam": False}
    [mail] = [each for each in news(sam) if "Tapper" in each.get_body(["plain"]).get_content()]
    assert "shift" in mail["Subject"]


def test_a_refused_replacement_marks_nobody(desk, festival, sam, shift, place, it_is):
    festival.assign(sam, festival.shift("19:00-20:00"))
    it_is("18:20")

    assert desk.put_on(sam, shift, replaces=place["id"], expect=422)["code"] == "TIME_CONFLICT"
    assert festival.roster(shift, "is_no_show") == {"Noor": False}


def test_two_desks_fill_one_gap_once(app, cast, festival, noor, it_is):
    shift = festival.shift(places=1)
    body = {"replaces": festival.assign(noor, shift)["id"]}
    url, crew = f"{festival.url}/shifts/{shift['id']}/replacements", [festival.person(name) for name in "ABCD"]
    it_is("18:20")

    asked = [partial(Api(app, cast.admin.token).send, "POST", url, body | {"person_id": each["id"]}) for each in crew]

    assert sorted(reply.status_code for reply in at_once(asked)) == [201, 422, 422, 422]


def test_the_board_takes_as_many_queries_for_many_as_for_few(desk, festival, lead, it_is):
    def queries_after_adding(names):
        for name in names:
            shift = festival.shift(location_id=festival.location(name)["id"])
            desk.do("no-show", festival.assign(festival.person(f"{name}1"), shift))
            festival.assign(festival.person(f"{name}2"), shift)
        lead.browser.get(desk.page)
        with counted_queries() as statements:
            lead.browser.get(f"{desk.page}?search=example")
        return len(statements)

    it_is("18:20")
    assert queries_after_adding("A") == queries_after_adding("BCDE")


def test_the_desk_works_without_javascript(desk, festival, lead, noor, place, it_is):
    it_is("18:10")
    browser, step = lead.browser, f"{desk.page}/assignments/{place['id']}"

    def enter(text, expect=200):
        return text_of(browser.post(f"{desk.page}/scan", {"search": text}, expect=expect))

    assert 'href="tel:%2B31611112222"' in browser.get(desk.page).text
    assert "Found Noor Jansen" in enter("jansen")
    assert "not a pass that we know" in enter("x" * 28, 422)
    assert "not a pass that we know" in enter("one\ntwo " * 900, 422)
    assert "Noor Jansen: Checked in" in enter(secret_of(festival, noor["id"]).upper())
    assert "Noor Jansen has checked in" in text_of(browser.post(step, {"step": "no_show"}, expect=422))
    assert "Noor Jansen: Checked out" in text_of(browser.post(step, {"step": "check_out", "back": desk.page}))
    assert "2.5 h worked" in text_of(send_form(browser, browser.get(f"{step}/hours"), {"corrected_hours": "2.5"}))
