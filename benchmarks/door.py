"""How long a scanner takes to get its list, and to decide a scan without a network.

    python -m benchmarks.door [attendees]

It needs Chromium. The sample festival, with its answers and add-ons, is served by a real server on loopback.
"""

import os
import re
import shutil
import sys
import time
from statistics import median

import urllib3
from playwright.sync_api import Browser, Page, sync_playwright
from sqlalchemy import delete, select

from app.core.db import db, discard_changes, writing
from app.core.permissions import Role
from app.core.queries import all_of
from app.demo.festival import load_demo
from app.door.devices import add_device
from app.door.models import Entrant
from app.door.schemas import DeviceInput
from app.events.models import Event
from app.organisations.actors import actor_for
from app.organisations.models import Membership
from app.passes.models import Pass
from app.people.models import Person
from benchmarks.live import Server, installation, serving

SCANS, VOLUNTEERS = 200, 50
LIST_IS_WHOLE = re.compile("^Offline list")

# From the scanner's Enter to the frame that shows the result, with the hash and the write to the queue in between.
TIME_A_SCAN = """async (secret) => {
  const result = document.getElementById("result");
  const watched = {attributeFilter: ["data-tone"]};
  const shown = new Promise((resolve) => new MutationObserver(resolve).observe(result, watched));
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  [...secret].forEach(press);
  const start = performance.now();
  press("Enter");
  await shown;
  const decided = performance.now() - start;
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return [decided, performance.now() - start, result.dataset.tone];
}"""


def festival() -> Event:
    return all_of(select(Person).limit(1))[0].event


def pairing_token() -> str:
    with writing():
        manager = all_of(select(Membership).filter_by(role=Role.EVENT_MANAGER))[0].user
        return add_device(actor_for(manager), festival(), DeviceInput(name="Gate"))[1]


def forget_passes() -> None:
    """So that the next download is a first one, which also has to issue every pass."""
    with writing():
        db.session.execute(delete(Entrant))
        db.session.execute(delete(Pass))


def time_api(server: Server, case: str) -> None:
    pairing = {"pairing_token": pairing_token(), "fingerprint": "benchmark"}
    session = urllib3.request("POST", f"{server.url}/api/v1/auth/devices/pair", json=pairing).json()["data"]
    body, people, size, start = {"event_id": session["event_id"]}, 0, 0, time.perf_counter()
    while "cursor" not in body or body["cursor"]:
        reply = server.call("POST", "/sync/bootstrap", session["access_token"], json=body)
        chunk = reply.json()["data"]
        body["cursor"], people, size = chunk["cursor"], people + len(chunk["persons"]), size + len(reply.data)
    print(f"API, {case}: {people} passes in {time.perf_counter() - start:.1f} s, {size / 1e6:.1f} MB")


def time_phone(browser: Browser, server: Server, case: str) -> Page:
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.goto(f"{server.url}/scanner/#pair={pairing_token()}")
    door = page.get_by_role("button", name=festival().name, exact=True)
    door.or_(page.locator("#list")).locator("visible=true").wait_for()
    start = time.perf_counter()
    if door.is_visible():
        door.click()
    page.get_by_text(LIST_IS_WHOLE).wait_for(timeout=300_000)
    print(f"into IndexedDB, {case}: {time.perf_counter() - start:.1f} s")
    return page


def time_offline(page: Page) -> None:
    discard_changes()
    secrets = [each.secret for each in all_of(select(Pass).order_by(Pass.secret_hash).limit(SCANS))]
    start = time.perf_counter()
    page.reload()
    page.get_by_text(LIST_IS_WHOLE).wait_for()
    print(f"opening offline: {time.perf_counter() - start:.1f} s")
    page.get_by_text("Offline. Keep scanning.").wait_for()
    decided, painted, tones = zip(*(page.evaluate(TIME_A_SCAN, secret) for secret in secrets), strict=True)
    print(f"{len(tones)} offline scans, of which {tones.count('green')} green")
    for case, times in (("decided and stored", sorted(decided)), ("on the screen", sorted(painted))):
        most = times[len(times) * 95 // 100]
        print(f"  {case}: median {median(times):.0f} ms, 95% within {most:.0f} ms, slowest {times[-1]:.0f} ms")


def main(attendees: str = "20000") -> None:
    with installation(), sync_playwright() as playwright:
        load_demo(VOLUNTEERS, int(attendees))
        browser = playwright.chromium.launch(executable_path=shutil.which(os.environ.get("TEST_BROWSER", "chromium")))
        with serving() as server:
            forget_passes()
            time_api(server, "first")
            time_api(server, "again")
            forget_passes()
            time_phone(browser, server, "first").close()
            page = time_phone(browser, server, "again")
        time_offline(page)
    print(f"load average: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    main(*sys.argv[1:])
