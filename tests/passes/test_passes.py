import re
from base64 import b64decode
from html import unescape
from io import BytesIO

import pytest
import segno

from app.core.db import db, writing
from app.people.models import Person
from tests.support.clients import Api, text_of
from tests.support.pages import inputs_of, send_form
from tests.support.pdfs import Pdf, attached_to
from tests.support.plans import Festival, logged
from tests.support.shop import Shop


def secret_of(festival, person):
    return festival.organiser.get(f"{festival.person_url(person)}/pass")["secret"]


def shows(page, secret):
    """Whether the page's image has the shapes of this secret's QR code."""
    segno.make_qr(secret).save(expected := BytesIO(), kind="svg")
    shapes = re.search(rb' d="([^"]+)"', expected.getvalue())[1]
    return any(shapes in b64decode(unescape(image)) for image in re.findall(r'base64,([^"]+)"', page.text))


def fetch(caller, described):
    return Pdf.of(caller.client.get(described["pdf_url"], headers=caller.headers))


@pytest.fixture
def sam(festival):
    return festival.move_to("published").volunteer()


def test_the_pdf_url_takes_the_credentials_that_asked_for_it(app, cast, festival, sam):
    key = Api(app, cast.admin.post(f"{festival.org_url}/api-keys", {"name": "Door", "role": "org_admin"})["token"])
    url = festival.person_url(sam.person)
    token = cast.admin.post(f"{url}/portal-token")["token"]

    for caller, path in ((key, url), (sam, festival.portal), (cast.stranger, f"/public/portal/{token}")):
        described = caller.get(f"{path}/pass")

        assert fetch(caller, described).secrets == [described["secret"]] == [secret_of(festival, sam.person)]
    assert cast.stranger.client.get(key.get(f"{url}/pass")["pdf_url"]).status_code == 401


def test_every_page_and_pdf_shows_the_new_pass_once_it_is_reissued(cast, festival, sam):
    url, panel = festival.person_url(sam.person), f"{festival.page}/people/{sam.person['id']}/pass"
    link, old = f"/p/{cast.admin.post(f'{url}/portal-token')['token']}", secret_of(festival, sam.person)

    new = cast.admin.post(f"{url}/pass/reissue")

    assert fetch(cast.admin, new).secrets == [new["secret"]] != [old]
    for browser, page, pdf in (
        (sam.browser, "/portal/pass", f"{festival.portal}/pass.pdf"),
        (cast.visitor(), link, f"{link}/pass.pdf"),
        (cast.admin.browser, panel, f"{panel}.pdf"),
    ):
        assert shows(browser.get(page), new["secret"])
        assert not shows(browser.get(page), old)
        assert Pdf.of(browser.get(pdf)).secrets == [new["secret"]]


def test_someone_who_is_not_approved_is_not_shown_or_mailed_a_pass(cast, festival):
    sam = festival.move_to("published").volunteer(status="pending")
    url = festival.person_url(sam.person)
    token, secret = cast.admin.post(f"{url}/portal-token")["token"], secret_of(festival, sam.person)

    for caller, path in ((sam, festival.portal), (cast.stranger, f"/public/portal/{token}")):
        assert caller.get(f"{path}/pass", expect=422)["code"] == "NOT_APPROVED"
        assert caller.get(f"{path}/pass/pdf", expect=422)["code"] == "NOT_APPROVED"
    sam.browser.get(f"{festival.portal}/pass.pdf", expect=422)
    cast.visitor().get(f"/p/{token}/pass.pdf", expect=422)
    assert not shows(sam.browser.get("/portal/pass"), secret)
    assert not shows(cast.visitor().get(f"/p/{token}"), secret)
    assert cast.admin.post(f"{url}/pass/mail", expect=422)["code"] == "NOT_APPROVED"
    assert "lets nobody in" in text_of(cast.admin.browser.get(f"{festival.page}/people/{sam.person['id']}/pass"))


def test_the_portal_opens_on_the_pass_of_the_nearest_event(it_is, cast, festival, sam):
    for name, day in (("Last year", "2036-07-01"), ("Next year", "2038-07-01")):
        other = Festival(cast, name, start_date=day, end_date=day).move_to("published")
        person = other.person("Sam de Wit")
        with writing():
            db.session.get_one(Person, person["id"]).user_id = sam.id

    page = sam.browser.get("/portal/pass")

    assert shows(page, secret_of(festival, sam.person))
    assert f"{other.portal}/pass" in page.text
    assert shows(sam.browser.get(f"{other.portal}/pass"), secret_of(other, person))


def test_an_organiser_mails_a_guest_their_pass(cast, festival, mailbox):
    gus = festival.person("Gus Guest", crowd_type_id=festival.crowd_types["GUEST"])

    page = cast.manager.browser.post(f"{festival.page}/people/{gus['id']}/pass/mail")

    [mail] = mailbox.to(gus["email"])
    pdf = attached_to(mail)["pass-gus-guest.pdf"]
    assert "mailed to gus@example.org" in text_of(page)
    assert pdf.secrets == [secret_of(festival, gus)]
    assert "Gus Guest Guest" in pdf.text
    assert len(logged("person.pass_mailed")) == 1


def test_a_pass_cannot_be_mailed_without_an_address(cast, festival):
    gus = festival.person(email=None)

    assert cast.admin.post(f"{festival.person_url(gus)}/pass/mail", expect=422)["code"] == "NO_EMAIL_ADDRESS"
    assert "mail" not in inputs_of(cast.admin.browser.get(f"{festival.page}/people/{gus['id']}/pass/reissue"))


def test_a_companions_pass_is_their_ticket_and_goes_to_the_buyer(cast, festival, mailbox):
    shop = Shop(festival.open_registration())
    kim = {"id": shop.read(shop.buy(shop.ticket_type(), companions=["Kim"]))["tickets"][1]["person_id"]}

    assert cast.admin.post(f"{festival.person_url(kim)}/pass/mail") == {"email": "noor@example.org"}

    pdf = attached_to(mailbox.to("noor@example.org")[-1])["pass-kim.pdf"]
    assert pdf.secrets == [secret_of(festival, kim)]
    assert "Kim Weekend" in pdf.text
    assert "Mail goes to noor@" in text_of(cast.admin.browser.get(f"{festival.page}/people/{kim['id']}/pass"))


@pytest.mark.parametrize("is_ticked", [True, False])
def test_reissuing_asks_first_and_offers_to_mail_the_new_pass(cast, festival, mailbox, is_ticked):
    noor, browser = festival.person(), cast.manager.browser
    old = secret_of(festival, noor)
    question = browser.get(f"{festival.page}/people/{noor['id']}/pass/reissue")
    assert "The old one stops working" in text_of(question)
    assert secret_of(festival, noor) == old

    page = send_form(browser, question, {} if is_ticked else {"mail": None})

    new = secret_of(festival, noor)
    mailed = [pdf.secrets for mail in mailbox.to(noor["email"]) for pdf in attached_to(mail).values()]
    assert new != old
    assert shows(page, new)
    assert mailed == ([[new]] if is_ticked else [])
