"""The Answers tab and a submission's page, without JavaScript."""

import html
import re
from io import BytesIO

import pytest

from tests.support.answers import answers_page, crew_form, csv_rows, enter, page_of
from tests.support.clients import text_of
from tests.support.forms import DRAWING, PDF, Form, when
from tests.support.mailbox import body_of
from tests.support.plans import assert_has, column


@pytest.fixture
def form(festival):
    return crew_form(festival)


@pytest.fixture
def advance(festival):
    form = Form(festival, "artist_advance", name="Advance", section_level_submit=True)
    form.travel, form.stage = form.section("Travel"), form.section("Stage")
    form.field("party", "NUMBER", is_required=True, form_schema_section_id=form.travel["id"])
    form.field("plates", conditional_logic=when("party", "greater_than", 5), form_schema_section_id=form.travel["id"])
    form.field("rider", "FILE_UPLOAD", form_schema_section_id=form.stage["id"])
    form.field("signed", "SIGNATURE", label="We keep to 100 dB", form_schema_section_id=form.stage["id"])
    return form


@pytest.fixture
def browser(cast):
    return cast.admin.browser


def link_to(page, text):
    """The address of the first link that has this in its text or its attributes."""
    links = re.findall(r'<a [^>]*href="([^"]+)"(.*?)</a>', page.text, re.DOTALL)
    return html.unescape(next(address for address, rest in links if text in rest))


def test_the_table_has_a_row_for_each_submission_and_a_column_for_each_question(browser, form):
    table = text_of(browser.get(answers_page(form)))

    assert "From Status Sent on Size Diet City Allergy Verdict Fee" in table
    assert re.search(r"Noor Jansen To review [^A-Z]+ \w+ [^A-Z]+ L Vegan; No nuts, please Zürich Wasps", table)


def test_a_form_without_answers_says_so_and_a_filter_without_a_match_can_be_cleared(browser, festival, form):
    empty = answers_page(Form(festival))

    assert "No answers yet" in text_of(browser.get(empty))
    assert "Nothing to count" in text_of(browser.get(f"{empty}/totals"))
    assert link_to(browser.get(f"{answers_page(form)}?search=nobody"), "Clear the filters") == answers_page(form)


def test_drafts_that_visitors_never_sent_are_one_link_away_and_not_in_the_export(browser, form):
    form.draft(values={"city": "Ghent"})
    page = browser.get(answers_page(form))

    assert "Ghent" not in page.text
    assert len(csv_rows(browser.get(link_to(page, "Export to CSV")))) == 3
    assert "Ghent" in browser.get(link_to(page, "1 draft was begun and not sent")).text


def test_the_totals_and_the_export_keep_the_filters_and_a_total_leads_to_its_rows(browser, form):
    enter(form, {"size": "L", "diet": ["Vegan"]}, is_test=True)
    totals = browser.get(link_to(browser.get(f"{answers_page(form)}?field[size]=L&page=1"), "Totals"))

    assert "Diet 2 of 2 answered Vegan 2 100% No nuts, please 1 50% Halal 0 0%" in text_of(totals)

    table = browser.get(link_to(totals, ">Vegan"))

    assert column(csv_rows(browser.get(link_to(table, "Export to CSV"))), "From") == ["Sam de Wit", "Noor Jansen"]


def test_tests_are_marked_and_can_be_left_out_once_there_are_any(browser, form):
    assert "Without tests" not in browser.get(answers_page(form)).text
    enter(form, {"city": "Ghent"}, is_test=True)

    assert re.search("Without tests .* No name To review Test ", text_of(browser.get(answers_page(form))))
    assert "Ghent" not in browser.get(f"{answers_page(form)}?is_test=false").text


def test_the_selected_rows_are_approved(browser, form):
    ids = [form.sent[name]["id"] for name in ("Sam", "Mei")]

    page = browser.post(f"{answers_page(form)}/approve", {"ids": ids, "back": answers_page(form)})

    assert "Approved 2 submissions." in text_of(page)
    assert column(form.submissions(review_status="pending_review"), "subject_name") == ["Noor Jansen"]


def test_a_submission_shows_its_file_its_signature_and_only_the_questions_that_were_put(browser, advance):
    advance.upload(draft := advance.draft(), "rider")
    advance.submit(draft, party=2, signed={"image": DRAWING, "signer": "Noor"})

    page = browser.get(page_of(advance, draft))

    assert browser.get(link_to(page, "rider.pdf")).data == PDF
    assert f'src="{DRAWING}"' in page.text
    assert f"We keep to 100 dB SHA-256: {advance.stored(draft)['signed']['hash']}" in text_of(page)
    assert "Plates" not in page.text


def test_a_review_is_shown_with_its_note_to_a_manager_and_without_buttons_to_a_member(cast, browser, form):
    url = page_of(form, form.sent["Noor"])

    rejected = text_of(browser.post(f"{url}/reject", {"review_notes": "Too young"}))
    as_member = cast.member.browser.get(url)

    assert "by Ada Admin Review note Too young" in rejected
    assert "Rejected" in as_member.text
    assert "Too young" not in as_member.text
    assert f"{url}/" not in as_member.text
    assert "Crew 2037 Approved" in text_of(browser.post(f"{url}/approve"))


def test_requesting_changes_says_whether_anyone_is_mailed(browser, form, advance, mailbox):
    page = browser.post(f"{page_of(form, form.sent['Noor'])}/request-changes", {"review_notes": "Which size?"})

    assert "Changes were requested: Which size?" in text_of(page)
    assert "Which size?" in body_of(mailbox.to("noor@example.org")[-1])
    assert "Noor Jansen Changes requested" in text_of(browser.get(answers_page(form)))
    assert "no address to mail" in browser.get(f"{page_of(advance, advance.submit(party=1))}/request-changes").text


def test_a_refused_correction_keeps_what_was_typed_and_changes_nothing(browser, advance):
    url = f"{page_of(advance, sent := advance.submit(party=2))}/edit"

    refused = browser.post(url, {"_action": "correct", "values.party": "many", "values.plates": "AB-12"}, expect=422)

    assert "Enter a number." in refused.text
    assert 'value="AB-12"' in refused.text
    assert advance.stored(sent) == {"party": 2}

    browser.post(url, {"_action": "correct", "values.party": "6", "values.plates": "AB-12"})

    assert advance.stored(sent) == {"party": 6, "plates": "AB-12"}


@pytest.mark.parametrize("action", ["save", "send"])
def test_a_draft_keeps_its_file_when_another_answer_is_refused(browser, advance, action):
    typed = {"_action": action, "values.party": "many", "values.rider": (BytesIO(PDF), "rider.pdf")}

    page = browser.post(f"{page_of(advance, draft := enter(advance))}/edit", typed, expect=422)

    assert "rider.pdf" in text_of(page)
    assert list(advance.stored(draft)) == ["rider"]


def test_an_organiser_enters_answers_for_a_company_part_by_part(cast, browser, festival, advance):
    company = cast.admin.post(f"{festival.org_url}/companies", {"name": "The Tents"})
    assert f'value="company:{company["id"]}"' in browser.get(f"{answers_page(advance)}/new").text
    url = browser.post(f"{answers_page(advance)}/new", {"subject_id": f"company:{company['id']}"}).request.path

    assert "Travel Sent" in text_of(browser.post(url, {"_section": advance.travel["id"], "values.party": "3"}))
    assert "The answers are sent." in text_of(browser.post(url, {"_section": advance.stage["id"]}))

    [sent] = advance.submissions()
    assert_has(sent, {"subject_name": "The Tents", "status": "submitted", "values": {"party": {"value": 3}}})
    again = browser.post(f"{answers_page(advance)}/new", {"subject_id": f"company:{company['id']}"}, expect=422)
    assert "only once" in again.text


def test_a_sign_up_on_paper_makes_a_person_also_while_registration_is_closed(browser, festival):
    form = Form.default_of(festival)
    url = browser.post(f"{answers_page(form)}/new").request.path

    browser.post(url, {"_action": "send", "values.first_name": "Ravi", "values.email": "ravi@example.org"})

    assert_has(festival.persons(), [{"first_name": "Ravi", "status": "pending"}])


def test_a_draft_about_a_person_starts_with_their_name_and_address(browser, festival):
    form, person = Form.default_of(festival), festival.person()

    browser.post(f"{answers_page(form)}/new", {"subject_id": f"person:{person['id']}"})

    assert form.stored(*form.submissions()) == {
        "first_name": "Noor",
        "last_name": "Jansen",
        "email": "noor@example.org",
    }


def test_door_staff_find_fill_in_and_send_what_was_handed_to_them(cast, browser, advance):
    door, url = cast.account("Dora Door").join(cast.organisation, "door_staff"), page_of(advance, enter(advance))
    assert "Forms for you" not in door.browser.get("/").text

    browser.post(f"{url}/delegate", {"delegated_to_user_id": door.id, "message": "Call the band"})

    tasks = door.browser.get(link_to(door.browser.get("/"), "Forms for you"))
    assert "Call the band" in text_of(tasks)
    sent = door.browser.post(link_to(tasks, "Fill in"), {"_action": "send", "values.party": "3"})
    assert "Party 3" in text_of(sent)
    assert "Nothing to fill in" in door.browser.get(tasks.request.path).text
    assert door.browser.get(f"{url}/edit").request.path == url
    door.browser.post(f"{url}/edit", {"_action": "correct", "values.party": "9"}, expect=403)


def test_a_delegation_is_revoked_on_the_submissions_page(cast, browser, advance):
    url = page_of(advance, enter(advance))
    page = browser.post(f"{url}/delegate", {"delegated_to_user_id": cast.member.id})
    assert cast.member.id not in browser.get(f"{url}/delegate").text

    browser.post(re.search(r'action="([^"]+/revoke)"', page.text)[1])

    cast.member.browser.get(url, expect=403)


def test_a_draft_that_was_sent_meanwhile_is_not_overwritten(browser, advance):
    sent = enter(advance, {"party": 2})

    page = browser.post(f"{page_of(advance, sent)}/edit", {"_action": "send", "values.party": "7"}, expect=422)

    assert "Someone else has sent this" in page.text
    assert 'value="7"' in page.text
    assert advance.stored(sent) == {"party": 2}


def test_deleting_names_what_goes_and_what_stays(browser, form):
    url = f"{page_of(form, form.sent['Mei'])}/delete"

    asked = text_of(browser.get(url))
    table = browser.post(url)

    assert "Delete the answers of Mei Chen?" in asked
    assert "Mei Chen stays among the event’s people." in asked
    assert "2 results" in text_of(table)
