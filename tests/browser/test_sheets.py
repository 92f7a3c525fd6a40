import pytest
from playwright.sync_api import expect

MESSY = """Vrijwilligers 2037
Voornaam;Achternaam;E-mail;Geb. datum;Kan goed
Zoë;Müller;Zoë <zoe@example.org>;03/04/1994;EHBO
Piet;de Vries;-;?;
Totaal;;;;
""".encode("cp1252")


@pytest.mark.parametrize("phone", [False, True], ids=["laptop", "phone"])
def test_a_coordinator_imports_a_messy_sheet_twice(live_festival, open_browser, check, phone):
    festival = live_festival
    page = festival.cast.sign_in(open_browser(phone=phone))

    def preview():
        page.goto(f"{festival.page}/people/import")
        page.get_by_label("People sheet").set_input_files({"name": "crew.csv", "mimeType": "text/csv", "buffer": MESSY})
        page.get_by_role("button", name="Preview").click()
        page.get_by_label("Day first").check()

    def confirm():
        page.get_by_role("button", name="Use this order").click()
        page.get_by_label("Skip the row with an error").check()
        check(page)
        page.get_by_role("button", name="Import 2 people").click()

    preview()
    page.get_by_label("Kan goed").select_option("tags")
    confirm()
    expect(page.get_by_text("Imported: 2 new, 0 changed, 0 unchanged, 1 skipped.")).to_be_visible()
    [zoe] = festival.persons(search="zoe@example.org")
    assert (zoe["full_name"], zoe["date_of_birth"], zoe["tags"][0]["name"]) == ("Zoë Müller", "1994-04-03", "EHBO")

    preview()
    expect(page.get_by_label("Kan goed")).to_have_value("tags")
    confirm()
    expect(page.get_by_text("Imported: 0 new, 0 changed, 2 unchanged, 1 skipped.")).to_be_visible()
