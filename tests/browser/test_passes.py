from io import BytesIO

from PIL import Image
from playwright.sync_api import expect

from tests.support.cast import PASSWORD
from tests.support.mailbox import link_in
from tests.support.pdfs import Pdf, scanned


def on_screen(page):
    expect(page.get_by_role("img", name="The pass of Noor Jansen")).to_be_in_viewport(ratio=1)
    return scanned(Image.open(BytesIO(page.screenshot())))


def test_a_volunteer_shows_their_pass_in_the_dark_and_gets_a_new_one(installation, live_festival, open_browser, check):
    organiser, noor = live_festival.organiser, live_festival.move_to("published").person(status="pending")
    url = live_festival.person_url(noor)
    organiser.post(f"{url}/approve")
    token = link_in(installation.wait_for_mail(noor["email"], "on the crew")).rpartition("/")[2]
    passwords = {"password": PASSWORD, "password_confirmation": PASSWORD}
    live_festival.cast.stranger.post("/portal/activate", {"token": token, **passwords})

    phone = live_festival.cast.sign_in(open_browser(phone=True, color_scheme="dark"), noor["email"])
    phone.get_by_role("link", name="Pass", exact=True).click()
    old = on_screen(phone)
    check(phone)
    with phone.expect_download() as download:
        phone.get_by_role("link", name="Download as PDF").click()
    assert Pdf(download.value.path().read_bytes()).secrets == old == [organiser.get(f"{url}/pass")["secret"]]

    laptop = live_festival.cast.sign_in(open_browser())
    laptop.goto(f"{live_festival.page}/people")
    laptop.get_by_role("link", name="Noor Jansen").click()
    laptop.get_by_role("link", name="Pass", exact=True).click()
    laptop.get_by_role("link", name="Reissue").click()
    laptop.get_by_role("button", name="Reissue").click()
    expect(laptop.get_by_text("The old one no longer works.")).to_be_visible()
    check(laptop)
    installation.wait_for_mail(noor["email"], "Your pass")

    phone.reload()
    assert on_screen(phone) == on_screen(laptop) != old
