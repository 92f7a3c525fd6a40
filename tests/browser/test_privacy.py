from zipfile import ZipFile

from playwright.sync_api import expect

from tests.support.forms import Form
from tests.support.mailbox import link_in


def test_someone_withdraws_a_consent_and_has_their_data_copied_and_erased(
    installation, live_festival, open_browser, check
):
    form = Form.default_of(live_festival.open_registration())
    form.field("photos", "CONSENT", label="You may photograph me")
    form.submit(first_name="Noor", last_name="Jansen", email="noor@example.org", photos=True)
    [noor] = live_festival.persons()
    link = live_festival.organiser.post(f"{live_festival.person_url(noor)}/portal-token")
    phone, laptop = open_browser(phone=True), live_festival.cast.sign_in(open_browser())
    for page in (phone, laptop):
        page.on("dialog", lambda dialog: dialog.accept())

    phone.goto(link["url"])
    phone.get_by_role("link", name="Your data").click()
    phone.get_by_role("button", name="Withdraw").click()
    phone.get_by_role("button", name="Ask for erasure").click()
    expect(phone.get_by_text("Open it to confirm")).to_be_visible()
    check(phone)
    phone.goto(link_in(installation.wait_for_mail(noor["email"], "Was this you?")))
    phone.get_by_role("button", name="Yes, that was me").click()
    expect(phone.get_by_role("heading", name="Your request has arrived")).to_be_visible()

    laptop.goto(f"{live_festival.page}/people/{noor['id']}")
    laptop.get_by_role("button", name="More").click()
    laptop.get_by_role("link", name="Export or erase their data").click()
    laptop.get_by_role("button", name="Continue").click()
    with laptop.expect_download() as download:
        laptop.get_by_role("link", name="Look it over first").click()
    with ZipFile(download.value.path()) as archive:
        assert b"You may photograph me" in archive.read("data.json")
    laptop.get_by_role("link", name="Privacy").click()
    for tab in ("Consents", "Legal holds", "Retention", "Requests"):
        laptop.get_by_role("link", name=tab, exact=True).click()
        expect(laptop.get_by_role("link", name=tab, exact=True)).to_have_attribute("aria-current", "page")
        check(laptop)

    laptop.goto(link_in(installation.wait_for_mail("ada@example.org", "request about their data")))
    check(laptop)
    laptop.get_by_role("button", name="Erase for good").click()
    expect(laptop.get_by_text("They are erased.")).to_be_visible()
    phone.reload()
    expect(phone.get_by_role("heading", name="Your data is erased")).to_be_visible()
