// Pairing and unpairing, and choosing a door.

import { List } from "./list.js";
import { Refusal, within } from "./network.js";
import { byId, confirmed, number, say, write } from "./page.js";
import { queued } from "./queue.js";
import { pair, unpair } from "./session.js";
import { signal } from "./signals.js";
import { change, state } from "./state.js";
import { keep, read } from "./storage.js";
import { syncSoon, upload } from "./syncing.js";

const field = byId("pairing-token");
let isPairing = false;

const tryToUpload = () => within(8000, upload()).catch(() => {});

// At once, so that it stays out of the history and of a bookmark.
export function takeTokenFromAddress() {
  const token = new URLSearchParams(location.hash.slice(1)).get("pair");
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  return token;
}

// With the token, or the whole link.
export async function pairWith(text) {
  if (isPairing) return;
  isPairing = true;
  const token = text.split("#pair=").at(-1).replace(/[\s-]/g, "");
  try {
    if (state.pairing && !(await confirmed(say("pairAgain", state.pairing), say("pair")))) return;
    write("message", say("oneMoment"));
    if (state.pairing) await tryToUpload();
    await pair(token);
    field.value = "";
    write("message", "");
    await openDoor();
  } catch (error) {
    field.value = token; // To try again with.
    write("message", error instanceof Refusal ? error.message : say("pairingNeedsConnection"));
    signal("red");
  } finally {
    isPairing = false;
  }
}

// Without an id, the one that was chosen before, or the only one.
export async function openDoor(id) {
  const { doors } = state.pairing;
  id ??= doors.length === 1 ? doors[0].id : await read("settings", "door");
  const door = doors.find((each) => each.id === id);
  if (door && door.id !== state.door?.id) {
    const [list] = await Promise.all([List.of(door.id), keep("door", door.id)]);
    change({ door, list, counts: null, lastScan: null });
    navigator.storage?.persist?.(); // Each time, because a browser may agree only once the page is installed.
  }
  syncSoon();
}

field.form.addEventListener("submit", (event) => {
  event.preventDefault();
  pairWith(field.value);
});

byId("change-door").onclick = () => change({ door: null, list: null });

byId("unpair").onclick = async () => {
  if (!state.isDown) await tryToUpload();
  const count = queued().length;
  const warning = count ? say("unpairWithQueue", { count: number(count) }) : "";
  if (!(await confirmed(`${warning} ${say("unpairQuestion")}`.trim(), say("unpair")))) return;
  write("message", !(await unpair()) && say("unpairedOffline"));
};
