import html
import json
import re

from app.jobs.execution import run_due_jobs
from tests.support.clients import text_of


def chosen_audience(page):
    options = re.search(r'<select[^>]*name="audience".*?</select>', page.text, re.DOTALL)[0]
    return json.loads(html.unescape(re.search(r'<option selected value="([^"]*)"', options)[1]))


def draft(audience=None, **fields):
    words = {"subject": "Briefing", "body_text": "Hello {first_name}", "draft_id": "one"}
    return {"audience": json.dumps(audience or {"filter": {}}), **words, **fields}


def test_a_draft_starts_from_a_section_a_shift_a_filter_or_ticked_people(cast, festival):
    noor, shift, new = festival.person(), festival.shift(), f"{festival.page}/mailings/new"
    festival.assign(noor, shift)
    browser = cast.admin.browser

    pages = [
        (browser.get(new), {"filter": {"status": "approved"}}),
        (browser.get(f"{new}?shift_id={shift['id']}"), {"shift_id": shift["id"]}),
        (browser.get(f"{new}?section_id={festival.bar['id']}"), {"section_id": festival.bar["id"]}),
        (browser.get(f"{new}?has_shift=true&page=2"), {"filter": {"has_shift": True}}),
        (browser.post(f"{new}?search=zed", {"ids": noor["id"]}), {"person_ids": [noor["id"]]}),
        (browser.post(f"{new}?search=noor", {"ids": noor["id"], "everyone": "on"}), {"filter": {"search": "noor"}}),
    ]

    for page, audience in pages:
        assert chosen_audience(page) == audience
        assert "1 person · all by mail" in text_of(page)
    assert f"{new}?shift_id={shift['id']}" in browser.get(f"{festival.page}/shifts/{shift['id']}").text
    assert f"{new}?section_id={festival.bar['id']}" in browser.get(f"{festival.page}/sections").text


def test_a_mailing_is_checked_first_and_a_double_click_sends_it_once(cast, festival, desk, mail_server):
    festival.person()
    festival.person("Zed", email=None)
    browser, url, typed = cast.admin.browser, f"{festival.page}/mailings/check", draft(subject="Hi {naam}")

    check = text_of(browser.post(url, typed))
    assert cast.admin.get(desk.url) == []
    first, second = (browser.post(url, typed | {"confirmed": "true"}).request.path for _ in range(2))
    run_due_jobs()

    for words in ("{naam} is not a variable", "1 has no address.", "Hello Noor", "Send to 2 people"):
        assert words in check
    assert (first, mail_server.recipients) == (second, ["noor@example.org"])
    assert "Mailed to 1 person" in text_of(browser.get(first))
    assert "Noor Jansen" not in text_of(browser.get(f"{first}?status=no_address"))
    assert 'value="Hi {naam}"' in browser.get(f"{first}/again").text


def test_a_refused_draft_keeps_what_was_typed(cast, festival):
    noor = festival.person()
    browser, url = cast.admin.browser, f"{festival.page}/mailings/check"

    late = browser.post(url, draft(send_at="2020-01-01T09:00", body_text="A long story"), expect=422)
    festival.organiser.delete(festival.person_url(noor))
    gone = browser.post(url, draft({"person_ids": [noor["id"]]}, body_text="A long story"), expect=422)

    assert "This time has passed." in text_of(late)
    assert text_of(gone).count("This choice does not exist here.") == 1
    assert all("A long story" in page.text for page in (late, gone))


def test_the_preview_falls_back_to_a_reader_who_belongs_and_a_test_keeps_the_draft(cast, festival, mail_server):
    noor, sam = festival.person(), festival.person("Sam")
    browser, url = cast.admin.browser, f"{festival.page}/mailings"

    assert "Hello Sam" in browser.post(f"{url}/preview", draft(person_id=sam["id"])).text
    assert "Hello Noor" in browser.post(f"{url}/preview", draft({"person_ids": [noor["id"]]}, person_id=sam["id"])).text
    assert "Hello Sam" in browser.post(f"{url}/check", draft(person_id=sam["id"])).text
    tested = browser.post(f"{url}/test", draft())
    run_due_jobs()

    assert "A test is on its way to ada@example.org." in text_of(tested)
    assert 'value="Briefing"' in tested.text
    assert mail_server.recipients == ["ada@example.org"]


def test_a_section_lead_is_offered_only_their_section_and_can_cancel(festival, desk, lead):
    festival.section("Gate")
    url = f"{festival.page}/mailings"

    page = lead.browser.get(f"{url}/new")
    waiting = lead.browser.post(f"{url}/check", draft(chosen_audience(page), send_at="2037-07-01T09:00", confirmed="1"))
    cancelled = lead.browser.post(f"{waiting.request.path}/cancel")

    assert chosen_audience(page) == {"section_id": festival.bar["id"]}
    assert page.text.count("<option") == 1
    assert "Goes out on 1 Jul 2037, 09:00" in text_of(waiting)
    assert "Cancelled No mail went out" in text_of(cancelled)
    lead.browser.get(f"{url}/new?status=approved", expect=403)
