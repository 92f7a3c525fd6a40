from playwright.sync_api import expect


def test_a_coordinator_finds_someone_by_keyboard_and_links_their_account(live_festival, open_browser, check):
    live_festival.person("Zoë Müller", email="ada@example.org"), live_festival.person("Zoran Petrović")
    page = live_festival.cast.sign_in(open_browser())
    page.goto(live_festival.page)

    page.keyboard.press("/")
    page.keyboard.type("zo")
    expect(page.get_by_role("dialog").get_by_role("link")).to_have_count(2)
    check(page)
    page.keyboard.press("ArrowUp")
    expect(page.get_by_role("link", name="Zoran")).to_be_focused()
    page.keyboard.press("Escape")
    page.keyboard.press("Control+k")
    page.keyboard.type("muller\n")

    expect(page.get_by_role("heading", name="Zoë Müller", level=1)).to_be_visible()
    check(page)
    page.get_by_role("button", name="Same person").click()
    expect(page.get_by_text("Linked Zoë Müller to ada@example.org.")).to_be_visible()
