"""What a coordinator reads on the event's pages."""

import re

from tests.support.clients import text_of


def test_the_settings_offer_the_colour_that_the_sign_up_page_has(cast, festival):
    def colour():
        return re.search(r'type="color" value="([^"]*)"', cast.admin.browser.get(f"{festival.page}/settings").text)[1]

    assert colour() == "#4f46e5"
    festival.change(color="#ffcc00")
    assert colour() == "#ffcc00"


def test_a_refused_edit_does_not_read_as_done(cast, festival):
    shift = festival.shift()
    festival.assign(festival.person("Noor Jansen"), shift)
    form = {"title": "Tapper", "time_slot_id": shift["time_slot_id"], "slots_total": "0"}

    page = text_of(cast.admin.browser.post(f"{festival.page}/shifts/{shift['id']}/edit", form, expect=422))

    assert "This would leave no place for Noor Jansen." in page
    assert "Nothing has changed yet." in page


def test_deleting_a_person_warns_of_the_mail_about_their_shifts(cast, festival):
    page = cast.admin.browser.get(f"{festival.page}/people/{festival.person()['id']}/delete")

    assert "They get a mail only if they lose a shift." in text_of(page)


def test_a_festivals_sections_point_to_its_sub_events_and_agree_with_the_sign_up_form(cast, festival):
    festival.section("Build-up")
    assert "Offered" in text_of(cast.admin.browser.get(f"{festival.page}/sections"))
    friday = festival.sub_event("Friday")
    friday.section("Bar")

    page = cast.admin.browser.get(f"{festival.page}/sections")

    assert f'href="{friday.page}/sections">Friday<' in page.text
    assert "Build-up Need approval Hidden" in text_of(page)


def test_a_slot_of_another_sub_event_is_refused_by_name(cast, festival):
    section, slot = festival.sub_event("Friday").bar, festival.sub_event("Saturday").slot()
    form = {"section_id": section["id"], "time_slot_id": slot["id"], "title": "Tapper", "slots_total": "1"}

    page = cast.admin.browser.post(f"{festival.page}/shifts/new", form, expect=422)

    assert "This time slot belongs to Saturday, and the section to Friday." in text_of(page)


def test_a_draft_sub_event_warns_once_its_shifts_can_be_claimed(cast, festival):
    friday = festival.sub_event("Friday")
    assert "can claim" not in text_of(cast.admin.browser.get(friday.page))

    festival.move_to("published")

    assert "can claim this sub-event’s open shifts already" in text_of(cast.admin.browser.get(friday.page))


def test_assignments_are_searched_by_name(cast, festival):
    shift = festival.shift()
    festival.assign(festival.person("Zoë Bakker", email=None), shift), festival.assign(festival.person("Noor"), shift)

    page = text_of(cast.admin.browser.get(f"{festival.page}/assignments?search=bakker+zoe"))

    assert "Zoë Bakker" in page
    assert "Noor" not in page


def test_new_answers_are_shown_with_their_days_and_in_the_readers_notation(cast, festival):
    noor, slot = festival.person(), festival.slot(name="Evening")
    festival.section("Bar")
    answers = {"availabilities": [{"time_slot_id": slot["id"]}], "date_of_birth": "1990-03-04", "max_hours": 8}
    festival.open_registration().sign_up(**answers)

    page = text_of(cast.admin.browser.get(f"{festival.page}/people/{noor['id']}"))

    assert "Date of birth 4 Mar 1990 Most hours to work 8 Available Fri 10 Jul 18:00–23:00 · Evening" in page


def test_with_every_member_on_the_crew_there_is_no_form_to_add_one(cast, festival):
    browser, url = cast.admin.browser, f"{festival.page}/people/from-member"
    assert 'name="user_id"' in browser.get(url).text

    browser.post(url, {"user_id": cast.admin.id, "crowd_type_id": festival.crowd_types["CREW"]})

    assert 'name="user_id"' not in browser.get(url).text


def test_one_short_shift_needs_one_person(cast, festival):
    festival.shift("18:00-18:20", places=1)

    assert "in 1 shift. The busiest hour needs 1 person." in text_of(cast.admin.browser.get(festival.page))


def test_a_festival_with_sub_events_is_not_offered_to_become_a_single_event(cast, festival):
    def kinds():
        return re.findall(r'value="(event|festival|series)"', cast.admin.browser.get(f"{festival.page}/settings").text)

    assert "event" in kinds()
    festival.sub_event("Friday")
    assert sorted(kinds()) == ["festival", "series"]
