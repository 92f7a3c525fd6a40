"""What a coordinator reads on the event's pages."""

import re

from tests.support.clients import text_of


def test_the_settings_offer_the_colour_that_the_sign_up_page_has(cast, festival):
    def colour():
        return re.search(r'type="color" value="([^"]*)"', cast.admin.browser.get(f"{festival.page}/settings").text)[1]

    assert colour() == "#4f46e5"
    festival.change(color="#ffcc00")
    assert colour() == "#ffcc00"


def test_a_refused_edit_does_not_read_as_done(cast, festival):
    shift = festival.shift()
    festival.assign(festival.person("Noor Jansen"), shift)
    form = {"title": "Tapper", "time_slot_id": shift["time_slot_id"], "slots_total": "0"}

    page = text_of(cast.admin.browser.post(f"{festival.page}/shifts/{shift['id']}/edit", form, expect=422))

    assert "This would leave no place for Noor Jansen." in page
    assert "Nothing has changed yet." in page


def test_deleting_a_person_warns_of_the_mail_about_their_shifts(cast, festival):
    page = cast.admin.browser.get(f"{festival.page}/people/{festival.person()['id']}/delete")

    assert "They get a mail only if they lose a shift." in text_of(page)
