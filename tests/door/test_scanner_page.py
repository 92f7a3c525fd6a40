import json
import re
import shutil

from tests.support.clients import Api


def test_the_worker_keeps_every_file_that_the_page_needs(cast):
    visitor = cast.visitor()
    kept = json.loads(re.search(r"const FILES = (.*);", visitor.get("/scanner/worker.js").text)[1])
    linked = re.findall(r'(?:href|src)="(/[^"]+)"', visitor.get("/scanner/").text)
    files = next(path for path in linked if path.endswith("/logo.svg")).removesuffix("/logo.svg")

    assert {*linked, "/scanner/", f"{files}/vendor/zxing-wasm/zxing_reader.wasm"} <= set(kept)
    for path in kept:
        with visitor.get(path) as response:
            assert response.status_code == 200, path


def test_the_worker_changes_with_a_file_that_it_keeps(app, cast, tmp_path, monkeypatch):
    before = cast.visitor().get("/scanner/worker.js").text
    copy = shutil.copytree(app.static_folder, tmp_path / "static")
    monkeypatch.setattr(app, "static_folder", copy)
    assert cast.visitor().get("/scanner/worker.js").text == before

    (copy / "css/scanner.css").write_text("")

    assert cast.visitor().get("/scanner/worker.js").text != before


def test_only_the_scanner_may_run_webassembly(cast):
    scanner, login = (cast.visitor().get(path).headers["Content-Security-Policy"] for path in ("/scanner/", "/login"))

    assert "'wasm-unsafe-eval'" in scanner
    assert "wasm" not in login


def test_a_device_can_unpair_itself_and_nobody_else_can_that_way(app, gate, noor):
    gate.festival.organiser.post("/auth/devices/unpair", expect=401)
    Api(app).post("/auth/devices/unpair", expect=401)
    assert gate.scan(noor.secret) == 201

    gate.api.post("/auth/devices/unpair")

    assert gate.scan(noor.secret) == "UNAUTHENTICATED"
