"""A coordinator works through a form's answers."""

from pathlib import Path

from playwright.sync_api import expect

from tests.support.answers import answers_page, crew_form
from tests.support.forms import PNG


def test_from_the_table_to_a_review_the_totals_and_the_export(live_festival, open_browser, check):
    form = crew_form(live_festival)
    form.field("photo", "IMAGE_UPLOAD")
    page = live_festival.cast.sign_in(open_browser())
    page.goto(answers_page(form))
    panel, senders = page.get_by_role("dialog"), page.locator(".answer-table .row-link")

    page.get_by_role("cell", name="Zürich").click()
    panel.get_by_role("link", name="Correct").click()
    panel.get_by_label("Size").select_option("XL")
    panel.get_by_label("Photo").set_input_files({"name": "noor.png", "mimeType": "image/png", "buffer": PNG})
    panel.get_by_role("button", name="Save").click()
    expect(panel.locator(".thumbnail")).to_have_js_property("naturalWidth", 1)
    panel.get_by_role("button", name="Approve").click()
    expect(page.locator("tr", has_text="Noor Jansen")).to_contain_text("Approved")
    check(page)
    panel.get_by_role("button", name="Close").click()

    page.get_by_role("button", name="By answer").click()
    page.get_by_label("Diet").select_option("Vegan")
    expect(senders).to_have_text(["Sam de Wit", "Noor Jansen"])
    check(page)
    page.get_by_role("button", name="Done").click()
    page.get_by_role("link", name="Totals").click()
    expect(page.get_by_text("Counted from 2 submissions.")).to_be_visible()
    check(page)
    page.get_by_role("link", name="XL").click()
    expect(senders).to_have_text(["Noor Jansen"])

    with page.expect_download() as download:
        page.get_by_role("link", name="Export to CSV").click()
    _headings, row = Path(download.value.path()).read_text("utf-8-sig").splitlines()
    assert '"XL","Vegan; No nuts, please","Zürich"' in row
