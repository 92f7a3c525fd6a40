import html
import re

import pytest

from app.crew.columns import DETAILS
from app.web.organiser.people import bulk
from tests.support.clients import text_of
from tests.support.databases import counted_queries
from tests.support.forms import Form
from tests.support.mailbox import body_of
from tests.support.pages import inputs_of, send_form
from tests.support.people import act, crowd_list, self_report, tags_held
from tests.support.plans import Festival, column


@pytest.fixture
def browser(cast):
    return cast.admin.browser


@pytest.fixture
def form(festival):
    form = Form(festival.open_registration(), "event_registration", name="Crew call")
    form.field("diet"), form.field("allergy", is_pii=True)
    return form


def names_on(page):
    return [html.unescape(name) for name in re.findall(r'class="row-link"[^>]*>([^<]+)<', page.text)]


def link_to(page, words):
    """The address of the first link that has these words."""
    links = re.findall(r'<a [^>]*?href="([^"]+)"[^>]*>(.*?)</a>', page.text, re.S)
    return next(html.unescape(url) for url, inside in links if words in " ".join(re.sub("<.*?>", "", inside).split()))


def test_each_chip_lets_go_of_its_own_filter_only(browser, festival):
    aid, lift = festival.tag("First aid")["id"], festival.tag("Forklift")["id"]
    festival.person("Ann", tag_ids=[aid, lift]), festival.person("Bob", tag_ids=[aid])
    festival.volunteer("Cas", tag_ids=[aid, lift])

    page = browser.get(f"{festival.page}/people?tags[{aid}]=on&tags[{lift}]=on&has_account=0")

    assert names_on(page) == ["Ann"]
    assert names_on(browser.get(link_to(page, "Tags: Forklift"))) == ["Ann", "Bob"]
    assert names_on(browser.get(link_to(page, "Has an account: No"))) == ["Ann", "Cas"]


def test_the_status_tabs_count_within_the_other_filters(browser, festival):
    festival.person("Ann Bos"), festival.person("Bob Bos", status="pending"), festival.person("Cas Lee")

    page = browser.get(f"{festival.page}/people?search=bos&status=approved")

    assert "All 2 To approve 1 Approved 1" in text_of(page)
    assert names_on(browser.get(link_to(page, "To approve"))) == ["Bob Bos"]


def test_a_heading_sorts_and_sorts_back(browser, festival):
    festival.person("Ann"), festival.person("Bob")

    backwards = browser.get(link_to(browser.get(f"{festival.page}/people"), "Name"))

    assert (names_on(backwards), names_on(browser.get(link_to(backwards, "Name")))) == (["Bob", "Ann"], ["Ann", "Bob"])


def test_chosen_columns_are_remembered_for_this_event(cast, browser, festival, form):
    form.sign_up("Noor Jansen", diet="Vegan")
    winter = Festival(cast, "Winter")
    winter.person("Sam")

    chosen = browser.get(f"{festival.page}/people?search=noor&columns=name&columns=field.diet&columns=gone")

    assert chosen.request.args.to_dict() == {"search": "noor"}
    later = text_of(browser.get(f"{festival.page}/people"))
    assert "Noor Jansen Vegan" in later
    assert "noor@example.org" not in later
    assert "sam@example.org" in text_of(browser.get(f"{winter.page}/people"))


def test_a_private_answer_is_no_column_for_a_member_whatever_their_cookie_says(cast, festival, form):
    form.sign_up(diet="Vegan", allergy="Wasps")
    cast.member.browser.client.set_cookie("muster_people_columns", "field.diet:field.allergy")

    page = cast.member.browser.get(f"{festival.page}/people").text

    assert ("Vegan" in page, "Wasps" in page, "Allergy" in page) == (True, False, False)


def test_every_column_escapes_and_costs_as_many_queries_for_few_people_as_for_more(browser, festival, form):
    tag, backstage = festival.tag("<b>"), crowd_list(festival, "<b>")
    shift, keys = festival.shift("08:00-09:00", places=9), [each.key for each in DETAILS]
    browser.get(f"{festival.page}/people", query_string={"columns": [*keys, "field.diet"]})

    def queries_with(*names):
        for name in names:
            form.sign_up(name, diet="<b>")
            [person] = festival.persons(search=name)
            festival.assign(person, shift), festival.prefer(person, festival.bar)
            festival.organiser.put(festival.person_url(person), {"notes": "<b>", "tag_ids": [tag["id"]]})
            act(festival, "add_to_list", [person], crowd_list_id=backstage["id"])
        with counted_queries() as statements:
            page = browser.get(f"{festival.page}/people")
        assert "<b>" not in page.text
        assert f"{names[-1]} To approve {names[-1].lower()}@example.org Volunteer <b> <b> Bar 1 shift" in text_of(page)
        return len(statements)

    assert queries_with("Ann") == queries_with("Bob", "Cas", "Dee")


def test_the_list_shows_who_has_new_answers_or_a_match_and_links_to_the_matches(cast, browser, festival):
    festival.person("Noor Jansen"), festival.person("Mia", email=cast.member.email)
    festival.open_registration().sign_up()

    page = browser.get(f"{festival.page}/people")

    assert "Noor Jansen New answers" in text_of(page)
    assert "Mia Account match" in text_of(page)
    assert link_to(page, "1 account match") == f"{festival.page}/matches"


def test_a_bulk_action_first_says_what_it_would_do_and_then_what_it_did(browser, festival, mailbox):
    picked = [festival.person("Ann"), festival.person("Bob", email=None), festival.person("Cas", status="cancelled")]

    question = browser.post(f"{festival.page}/people/bulk", {"action": "reject", "ids": column(picked, "id")})

    for words in ("Reject 2 people?", "Ann and Bob", "1 person gets a mail", "Rejected or cancelled already: 1"):
        assert words in text_of(question)
    assert festival.persons(status="rejected") == []
    result = text_of(send_form(browser, question, {"reason": "We are full."}))
    assert "Rejected 2 people. 1 mail is on its way. Skipped 1: Rejected or cancelled already (1)." in result
    assert "We are full." in body_of(*mailbox.to("ann@example.org"))


def test_someone_who_signs_up_after_the_question_is_not_approved_unseen(browser, festival):
    festival.person("Ann", status="pending")
    question = browser.post(f"{festival.page}/people/bulk?status=pending", {"action": "approve", "everyone": "on"})
    festival.person("Bob", status="pending")

    again = send_form(browser, question, expect=422)

    assert "Approve 2 people?" in text_of(again)
    assert festival.persons(status="approved") == []
    assert "Approved 2 people." in text_of(send_form(browser, again))


def test_a_large_action_shows_its_progress_and_reaches_each_person_once(cast, browser, festival, mailbox, monkeypatch):
    monkeypatch.setattr(bulk, "PER_REQUEST", 2)
    people = [festival.person(name) for name in ("Ann", "Bob", "Cas", "Dee", "Eli", "Fay")]
    question = browser.post(f"{festival.page}/people/bulk", {"action": "invite", "everyone": "on"})

    def go_on(page):
        hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text)
        return browser.post(page.request.full_path, {name: html.unescape(value) for name, value in hidden})

    page = go_on(question)
    assert "2/6" in text_of(page)
    cast.admin.delete(festival.person_url(people[1])), cast.admin.delete(festival.person_url(people[5]))
    page = go_on(go_on(page))

    assert "Invited 5 people to the portal. 5 mails are on their way. Skipped 1: Changed or" in text_of(page)
    assert [len(mailbox.to(person["email"])) for person in people] == [1, 1, 1, 1, 1, 0]


def test_the_panel_has_each_form_that_they_sent_without_what_the_reader_may_not_see(cast, festival, form):
    sent = form.sign_up(diet="Vegan", allergy="Wasps")
    [noor] = festival.persons()
    crowd_list(festival, "Backstage", noor)

    page = cast.member.browser.get(f"{festival.page}/people/{noor['id']}")

    assert link_to(page, "Crew call").endswith(f"/submissions/{sent['id']}")
    assert ("Diet Vegan" in text_of(page), "Lists Backstage" in text_of(page)) == (True, True)
    assert "Wasps" not in page.text


def test_a_self_reported_tag_is_confirmed_in_one_click(browser, festival):
    noor = festival.person()
    self_report(festival, noor, festival.tag("First aid"))
    page = browser.get(f"{festival.page}/people/{noor['id']}")

    browser.post(re.search(r'action="([^"]+/tags/[^"]+)"', page.text)[1], {"back": page.request.path})

    assert tags_held(festival, noor) == {"First aid": "organiser_assigned"}


def test_notes_are_saved_alone_and_ones_that_are_too_long_are_not_lost(browser, festival):
    noor = festival.person(phone="0612345678")
    url = f"{festival.page}/people/{noor['id']}/notes"

    assert "Has a van." in text_of(browser.post(url, {"notes": "Has a van."}))
    assert inputs_of(browser.post(url, {"notes": "x" * 5001}, expect=422))["notes"] == ["x" * 5001]
    assert [(each["notes"], each["phone"]) for each in festival.persons()] == [("Has a van.", "0612345678")]


def test_a_match_whose_account_is_at_the_event_leads_to_a_merge_that_keeps_the_choices(browser, festival):
    sam, other = festival.volunteer("Sam de Wit"), festival.person("Sam de Witt", phone="0612345678")
    festival.assign(sam.person, festival.shift()), festival.assign(other, festival.shift("20:00-22:00", title="Gate"))
    page = browser.get(link_to(browser.get(f"{festival.page}/matches"), "Merge the two records"))
    assert (inputs_of(page)["last_name"], inputs_of(page)["phone"]) == (["kept"], ["other"])

    refused = send_form(browser, page, {"last_name": "other"}, expect=422)
    assert "Gate, Fri 10 Jul 20:00–22:00 overlaps Tapper" in text_of(refused)
    send_form(browser, refused, {"force": "true"})

    [merged] = festival.persons()
    assert (merged["full_name"], merged["phone"], merged["user_id"]) == ("Sam de Witt", "0612345678", sam.id)


def test_the_other_record_is_suggested_or_searched_for(browser, festival):
    noor = festival.person("Noor Jansen")
    festival.person("Noor Janssen", email=None), festival.person("Rory McAllister")
    url = f"{festival.page}/people/{noor['id']}/merge"

    suggested, found = text_of(browser.get(url)), text_of(browser.get(f"{url}?search=rory"))

    assert ("Noor Janssen" in suggested, "Rory" in suggested) == (True, False)
    assert ("Noor Janssen" in found, "Rory" in found) == (False, True)


def test_an_admin_changes_a_members_tags_on_their_page(cast, browser, festival):
    aid, url = festival.tag("First aid"), f"/o/{festival.organisation['slug']}/members/{cast.member.id}"

    page = browser.post(f"{url}/tags", {"tag_ids": [aid["id"]], "back": url})

    assert f'value="{aid["id"]}" checked' in page.text
    assert column(cast.admin.get(f"{festival.org_url}/users/{cast.member.id}/tags"), "person_tag_id") == [aid["id"]]


@pytest.mark.parametrize("name", ["Sanne van der Wal", "Rory McAllister"])
def test_a_name_is_as_typed_on_every_list_and_mail(cast, browser, festival, form, mailbox, name):
    form.sign_up(name)
    [person], shift = festival.persons(), festival.shift("08:00-09:00")
    festival.assign(person, shift)
    other, own = festival.person(name, email=None), f"people/{person['id']}"
    for action in ("approve", "invite"):
        act(festival, action, [person])
    backstage = crowd_list(festival, "Backstage", person)

    lists = (
        f"lists/{backstage['id']}",
        f"lists/{backstage['id']}/print",
        "people",
        own,
        f"{own}/merge/{other['id']}",
        "assignments",
        f"shifts/{shift['id']}",
        "find?search=" + name[:3],
    )
    for path in lists:
        assert name in text_of(browser.get(f"{festival.page}/{path}")), path
    assert name in text_of(browser.get(f"/o/{festival.organisation['slug']}/forms/{form.id}/answers"))
    act(festival, "reject", [person])
    mails = mailbox.to(person["email"])
    assert len(mails) >= 4
    assert {mail["To"].addresses[0].display_name for mail in mails} == {name}
