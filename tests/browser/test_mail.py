from playwright.sync_api import expect


def test_an_admin_words_a_mail_beside_its_preview_and_finds_it_in_the_log(live_festival, open_browser, check):
    page = live_festival.cast.sign_in(open_browser())
    page.goto(f"/o/{live_festival.organisation['slug']}/mail/settings")
    preview = page.frame_locator(".mail-frame:not(.is-loading)")
    page.get_by_label("Footer").fill("Kade 12")
    expect(preview.locator("body")).to_contain_text("Kade 12")
    check(page)
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Templates").click()
    check(page)
    page.get_by_role("link", name="Sign-up approved").click()
    page.get_by_label("Heading").wait_for()
    pages_visited = page.evaluate("history.length")
    page.get_by_label("Heading").fill("Hi {naem}")
    expect(preview.get_by_text("{naem} is not a variable")).to_be_visible()
    page.get_by_label("Heading").fill("Hi ")
    page.get_by_role("button", name="{first_name}").click()
    expect(preview.get_by_role("heading")).to_have_text("Hi Robin")
    assert page.evaluate("history.length") == pages_visited
    page.get_by_role("button", name="Send").click()
    expect(page.locator("#tested")).to_contain_text("ada@example.org")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("In use")).to_be_visible()
    check(page)

    page.get_by_role("link", name="Log", exact=True).click()
    page.get_by_role("link", name="ada@example.org").click()
    expect(preview.get_by_role("heading")).to_have_text("Hi Robin")
    check(page)

    page.set_viewport_size({"width": 375, "height": 740})
    page.get_by_role("button", name="Close").click()
    check(page)
