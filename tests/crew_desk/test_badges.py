from io import BytesIO

from app.crew_desk import badges
from tests.support.gates import secret_of
from tests.support.pdfs import Pdf, image_file, scanned
from tests.support.plans import logged
from tests.support.shop import Shop


def printed(festival, whose="crew", **query):
    return Pdf.of(festival.organiser.send("GET", f"{festival.url}/badges/{whose}.pdf", query_string=query))


def test_a_badge_has_the_name_as_typed_the_kind_the_company_the_logo_and_the_pass(festival):
    company = festival.organiser.post(f"{festival.org_url}/companies", {"name": "Sound & <Light>"})
    crew = [festival.person("Sanne van der Wal", company_id=company["id"]), festival.person("Rory McAllister")]
    festival.person("Pending Pete", status="pending")
    festival.organiser.put(f"{festival.url}/logo", data={"file": (BytesIO(image_file("red")), "logo.png")})

    pdf = printed(festival)

    assert pdf.text == "Riverside Rory McAllister Volunteer Riverside Sanne van der Wal Volunteer Sound & <Light>"
    assert len(pdf.images) == 2
    assert set(scanned(pdf.pages[0].render(scale=3).to_pil())) == {secret_of(festival, each["id"]) for each in crew}
    assert "Rory" not in printed(festival, company_id=company["id"]).text
    assert [each["count"] for each in logged("event.badges_printed")] == [2, 1]


def test_a_long_double_name_breaks_at_its_hyphen(festival):
    festival.person("Maximiliane Schwarzenberger-Hohenlohe")

    assert "Hohenlohe" in printed(festival).text


def test_a_long_list_comes_in_parts(festival, monkeypatch):
    monkeypatch.setattr(badges, "PER_FILE", 11)
    for number in range(12):
        festival.person(f"Crew{number:02}")

    assert festival.organiser.get(f"{festival.url}/badges/crew")["parts"] == 2
    assert [text.count("Crew") for text in printed(festival).texts] == [10, 1]
    assert printed(festival, part=2).text == "Riverside Crew11 Volunteer"
    assert "part" in festival.organiser.get(f"{festival.url}/badges/crew.pdf?part=3", expect=422)["errors"]
    assert "part=2" in festival.organiser.browser.get(f"{festival.page}/badges").text


def test_attendees_get_one_for_each_valid_ticket(festival):
    shop = Shop(festival.open_registration())
    weekend, day = shop.ticket_type("Weekend", 0), shop.ticket_type("Day", 0)
    shop.buy(weekend, "Noor Jansen", companions=[{"first_name": "Kim", "ticket_type_id": day["id"]}])
    shop.do(shop.buy(weekend, "Gone Away"), "cancel")

    assert printed(festival, "attendees").text == "Riverside Kim Day Riverside Noor Jansen Weekend"
    assert printed(festival, "attendees", ticket_type_id=day["id"]).text == "Riverside Kim Day"
    assert festival.organiser.get(f"{festival.url}/badges/crew.pdf", expect=422)["code"] == "NO_BADGES"
