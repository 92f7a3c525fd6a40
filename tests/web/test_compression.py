import gzip

import pytest


@pytest.fixture
def browser(festival):
    festival.shift(title="Tapper")
    return festival.open_registration().volunteer().browser


def asked_by(site):
    return {"Accept-Encoding": "gzip"} | ({"Sec-Fetch-Site": site} if site else {})


@pytest.mark.parametrize("site", ["same-origin", "none", None])
def test_the_page_of_shifts_is_compressed(festival, browser, site):
    response = browser.get(f"{festival.portal}/shifts", headers=asked_by(site))

    assert b"Tapper" in gzip.decompress(response.data)
    assert response.content_length == len(response.data)
    assert response.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("site", ["cross-site", "same-site", None])
def test_not_if_another_site_may_have_made_the_browser_ask(festival, browser, configure, site):
    configure(base_url="https://localhost")

    assert "Tapper" in browser.get(f"{festival.portal}/shifts", headers=asked_by(site)).text


def test_nor_for_a_client_that_cannot_unpack_it(festival, browser):
    assert "Tapper" in browser.get(f"{festival.portal}/shifts").text


@pytest.mark.parametrize("path", ["/portal", "/portal/pass", "/portal/calendar", "/account"])
def test_pages_with_other_secrets_are_never_compressed(browser, path):
    assert browser.get(path, headers=asked_by("same-origin")).content_encoding is None
