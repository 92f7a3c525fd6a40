from playwright.sync_api import expect


def test_an_organiser_writes_to_ticked_people_and_follows_the_mailing(live_festival, installation, open_browser, check):
    for name in ("Noor Jansen", "Sam de Wit", "Zed Zuid"):
        live_festival.person(name)
    page = live_festival.cast.sign_in(open_browser())
    page.goto(f"{live_festival.page}/people")
    page.get_by_label("Select Sam de Wit").check()
    page.get_by_role("button", name="Write to them").click()

    preview = page.frame_locator(".mail-frame:not(.is-loading)")
    expect(preview.get_by_text("Hello Sam,", exact=True)).to_be_visible()
    page.get_by_label("To", exact=True).select_option(label="All approved crew")
    expect(page.locator("#reach")).to_contain_text("3 people")
    page.get_by_label("Subject").fill("For {first_name}")
    page.get_by_label("Reader").select_option(label="Zed Zuid")
    expect(preview.get_by_role("heading")).to_have_text("For Zed")
    page.get_by_role("button", name="Send me a test").click()
    expect(page.locator("#tested")).to_contain_text("ada@example.org")
    check(page)

    page.get_by_role("button", name="Check and send").click()
    page.get_by_text("As Zed Zuid will read it").wait_for()
    check(page)
    page.get_by_role("button", name="Send to 3 people").click()
    page.get_by_text("Mailed to 3 people").wait_for()
    check(page)
    page.locator("#sidebar").get_by_role("link", name="Mailings").click()
    page.get_by_text("3/3").wait_for()
    check(page)
    assert installation.wait_for_mail("noor@example.org", "For ")["Subject"] == "For Noor"
