"""What a coordinator reads on the event's pages."""

import re


def test_the_settings_offer_the_colour_that_the_sign_up_page_has(cast, festival):
    def colour():
        return re.search(r'type="color" value="([^"]*)"', cast.admin.browser.get(f"{festival.page}/settings").text)[1]

    assert colour() == "#4f46e5"
    festival.change(color="#ffcc00")
    assert colour() == "#ffcc00"
