import gzip
import re
import shutil
from pathlib import Path

import pytest

from app.factory import ROOT

GZIP = {"Accept-Encoding": "gzip, br"}
SCRIPT = (ROOT / "static/js/muster.js").read_bytes()


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture
def install(app, tmp_path, monkeypatch):
    """Another copy of the files, as a new process would find it."""

    def install_copy(name, changes=None):
        copy = shutil.copytree(ROOT / "static", tmp_path / name)
        for path, text in (changes or {}).items():
            (copy / path).write_text(text)
        monkeypatch.setattr(app, "static_folder", copy)
        return copy

    return install_copy


def files_url(client):
    return re.search(r'"(/static/\w+)/js/muster.js"', client.get("/login").text)[1]


def test_what_a_page_links_is_compressed_and_kept_for_good_whoever_signs_in(client):
    linked = re.findall(r'"(/static/[^"]+)"', client.get("/login").text)

    assert len(linked) > 5
    for path in linked:
        response = client.get(path, headers=GZIP)
        assert response.headers["Cache-Control"] == "public, max-age=31536000, immutable"
        assert (response.headers["Content-Encoding"], response.headers["Vary"]) == ("gzip", "Accept-Encoding")
        assert "Set-Cookie" not in response.headers
        assert gzip.decompress(response.data) == (ROOT / "static" / path.split("/", 3)[3]).read_bytes()


@pytest.mark.parametrize("accepted", ["", "identity", "br", "gzip;q=0"])
def test_a_client_that_takes_no_gzip_gets_the_file_as_it_is(client, accepted):
    response = client.get(f"{files_url(client)}/js/muster.js", headers={"Accept-Encoding": accepted})

    assert (response.data, response.content_encoding) == (SCRIPT, None)


def test_a_plain_address_is_checked_each_time(client, install):
    first = client.get("/static/js/muster.js")
    again = {"If-None-Match": first.headers["ETag"]}

    assert (first.data, first.headers["Cache-Control"]) == (SCRIPT, "no-cache")
    assert client.get("/static/js/muster.js", headers=again).status_code == 304
    install("next", {"js/muster.js": "new"})
    assert client.get("/static/js/muster.js", headers=again).text == "new"


@pytest.mark.parametrize(
    ("name", "mimetype"),
    [
        ("js/muster.js", "text/javascript"),
        ("css/muster.css", "text/css"),
        ("logo.svg", "image/svg+xml"),
        ("vendor/zxing-wasm/zxing_reader.wasm", "application/wasm"),
    ],
)
def test_each_file_has_the_type_that_a_browser_insists_on(client, name, mimetype):
    assert client.get(f"{files_url(client)}/{name}").mimetype == mimetype


@pytest.mark.parametrize("name", ["nothing.css", "js", "../config.py", "%2e%2e/config.py", "js/%00"])
def test_only_the_folders_files_are_served(client, name):
    for start in ("/static", files_url(client)):
        response = client.get(f"{start}/{name}")
        assert (response.status_code, response.cache_control.max_age) == (404, None)


def test_the_address_goes_by_the_contents_alone_and_an_old_one_gets_nothing_new(client, install):
    before = files_url(client)
    install("same")
    assert files_url(client) == before

    install("next", {"js/toasts.js": "// Only imported, never linked."})

    assert files_url(client) != before
    assert client.get(f"{before}/js/toasts.js").status_code == 404


def test_a_file_that_is_replaced_under_a_running_server_is_not_kept_under_the_old_address(client, install):
    folder = install("running")
    before = files_url(client)

    (folder / "js/muster.js").write_text("new")
    (folder / "js/toasts.js").unlink()

    assert client.get(f"{before}/js/muster.js").status_code == 404
    assert client.get("/static/js/toasts.js").status_code == 404
    with client.get("/static/js/muster.js") as plain:
        assert (plain.text, plain.cache_control.no_cache) == ("new", True)


def test_in_development_an_edit_shows_with_the_next_page(app, client, install, monkeypatch):
    folder = install("edited")
    monkeypatch.setitem(app.config, "DEBUG", True)
    client.get(f"{files_url(client)}/js/muster.js")

    (folder / "js/muster.js").write_text("new")

    assert client.get(f"{files_url(client)}/js/muster.js").text == "new"


def test_no_template_or_style_sheet_names_a_file_without_its_fingerprint():
    sources = [*Path(ROOT, "templates").rglob("*.html"), *Path(ROOT, "static").rglob("*.css")]

    assert [path for path in sources if re.search(r"""["'(]/static/""", path.read_text())] == []
