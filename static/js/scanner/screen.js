// Everything on the screen that follows from the state.

import { ago, byId, make, number, say, show, write } from "./page.js";
import { openDoor } from "./pairing.js";
import { queued } from "./queue.js";
import { countsOf } from "./rules.js";
import { state } from "./state.js";

const AFTER_THE_RESULT = 100;

let drawnDoors;
let counting;

export function currentView() {
  if (state.isElsewhere) return "elsewhere";
  if (!state.pairing) return "pairing";
  return state.door ? "scanning" : "doors";
}

export function draw() {
  const view = currentView();
  for (const part of document.querySelectorAll("[data-views]")) part.hidden = !part.dataset.views.includes(view);
  write("door-name", state.door?.name ?? say("scanner"));
  write("device-name", state.pairing?.name);
  show("change-door", state.pairing?.doors.length > 1);
  drawNotices();
  if (view === "doors") drawDoors(state.pairing.doors);
  if (view === "scanning") drawList(state);
  counting ??= setTimeout(drawCounts, AFTER_THE_RESULT); // It may go through everyone, which no guest should wait for.
  show("last", state.lastScan);
  write("last-name", state.lastScan && `${say(state.lastScan.attempt.type)}: ${state.lastScan.person.full_name}`);
}

function drawNotices() {
  const { pairing, list, isDown } = state;
  const ours = queued().filter((scan) => pairing?.doors.some((door) => door.id === scan.doorId)).length;
  const others = queued().length - ours;
  show("insecure", !isSecureContext);
  show("revoked", state.isRevoked);
  write("offline", list && isDown && say(list.isWhole ? "offline" : "noList"));
  write("closed", list?.about.door?.is_open === false && say("closed"));
  write("waiting", ours && say("waiting", { count: number(ours) }));
  write("stranded", others && say("stranded", { count: number(others) }));
  write("trouble", state.trouble);
}

function drawDoors(doors) {
  if (doors === drawnDoors) return;
  drawnDoors = doors;
  const button = ({ id, name }) => make("button", { type: "button", onclick: () => openDoor(id) }, name);
  byId("doors").replaceChildren(...doors.map(button));
}

function drawCounts() {
  counting = null;
  const { list, counts, isDown } = state;
  const figures = list?.isWhole && (isDown || !counts) ? countsOf(list) : counts;
  for (const name of ["inside", "arrived", "expected"]) write(`count-${name}`, figures ? number(figures[name]) : "–");
}

function drawList({ list, isDown }) {
  const values = { count: number(list.people.size), age: list.isWhole && ago(list.about.syncedAt) };
  write("list", isSecureContext && say(list.isWhole ? "listAge" : "listLoading", values));
  show("list-progress", isSecureContext && !list.isWhole && !isDown);
}
