"""The two links that need no account, from the organiser's laptop to a phone and back."""

from playwright.sync_api import expect

from tests.support.forms import Form


def test_a_partner_fills_their_list_and_an_artist_their_form(live_festival, open_browser, check):
    festival = live_festival
    festival.person("Juno Vale")
    rider = Form(festival, name="Rider", section_level_submit=True)
    for step, slug in [("Travel", "arrival"), ("Stage", "backline")]:
        rider.field(slug, form_schema_section_id=rider.section(step)["id"], is_required=True)
    laptop, phone = festival.cast.sign_in(open_browser()), open_browser(phone=True)
    panel = laptop.locator("#panel")
    for page in (laptop, phone):
        page.on("dialog", lambda dialog: dialog.accept())

    laptop.goto(f"{festival.page}/lists")
    laptop.get_by_role("link", name="Add a list").click()
    panel.get_by_label("Name").fill("Brewery")
    panel.get_by_label("Places").fill("2")
    panel.get_by_label("Who fills it").select_option("external")
    panel.get_by_role("button", name="Save").click()
    laptop.get_by_role("button", name="Make a link").click()

    phone.goto(laptop.locator(".link-box a").inner_text())
    phone.get_by_label("First name").fill("Ann")
    phone.get_by_label("First name").press("Enter")
    expect(phone.get_by_text("1 place left")).to_be_visible()
    phone.get_by_role("link", name="Paste names").click()
    phone.get_by_role("textbox", name="Names").fill("Bob de Wit\nCas Bos")
    phone.get_by_role("button", name="Add to the list").click()
    expect(phone.get_by_role("alert").first).to_contain_text("Nobody was added yet")
    check(phone)
    phone.get_by_role("button", name="Remove Ann").click()
    expect(phone.get_by_text("2 places left")).to_be_visible()
    phone.get_by_role("button", name="Add to the list").click()
    expect(phone.get_by_text("The list is full")).to_be_visible()

    laptop.reload()
    expect(laptop.locator("#list .row-link")).to_have_text(["Bob de Wit", "Cas Bos"])
    laptop.get_by_role("button", name="Approve all 2 who wait").click()
    laptop.get_by_role("button", name="Remove Cas Bos").click()
    expect(laptop.locator("#list .row-link")).to_have_text(["Bob de Wit"])
    check(laptop)
    laptop.get_by_role("link", name="Add people").click()
    with laptop.expect_response(lambda response: "search=juno" in response.url):
        panel.get_by_role("searchbox").fill("juno")
    panel.get_by_role("button", name="Add Juno Vale").click()
    expect(panel).to_contain_text("Every place is taken")
    panel.get_by_role("button", name="Close").click()

    laptop.locator("#list").get_by_role("link", name="Juno Vale").click()
    laptop.get_by_role("link", name="Link and forms").click()
    laptop.get_by_label("Form to ask").select_option(label="Rider")
    laptop.get_by_role("button", name="Ask it").click()
    expect(panel).to_contain_text("To do")
    laptop.get_by_role("button", name="Make a link").click()
    link = panel.locator(".link-box a").inner_text()
    check(laptop)

    phone.goto(link)
    check(phone)
    phone.get_by_role("link", name="Rider").click()
    phone.get_by_label("Arrival").fill("Friday noon")
    expect(phone.locator("#save-state")).to_have_text("Saved")
    phone.get_by_role("button", name="Send this part now").click()
    phone.get_by_label("Backline").fill("Two amps")
    check(phone)
    phone.get_by_role("button", name="Send", exact=True).click()

    expect(phone.get_by_role("link", name="Rider")).to_contain_text("Sent")
    assert [rider.stored(each) for each in rider.submissions()] == [{"arrival": "Friday noon", "backline": "Two amps"}]
