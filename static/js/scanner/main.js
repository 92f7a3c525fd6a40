// Starts the scanner, and leads each input to its verdict.

import { startCamera, stopCamera } from "./camera.js";
import { byId, say, show, write } from "./page.js";
import { openDoor, pairWith, takeTokenFromAddress } from "./pairing.js";
import { takePayment } from "./payment.js";
import { install, stayAwake, takeOverFromOtherTabs } from "./phone.js";
import { loadQueue } from "./queue.js";
import { eraseResult, needsAttention, showResult, shown } from "./result.js";
import { resume, scan } from "./scanning.js";
import { currentView, draw } from "./screen.js";
import { clearSearch, startSearch } from "./search.js";
import { NotPaired } from "./session.js";
import { signal } from "./signals.js";
import { change, state, watch } from "./state.js";
import { keep, read } from "./storage.js";
import { syncSoon } from "./syncing.js";
import { listenForWedge } from "./wedge.js";

const modes = byId("modes").elements.mode;
let underWay = 0;
let wantsCamera = false;
let view;

async function submit(attempt) {
  clearSearch();
  byId("search").blur();
  for (const id of ["result", "menu"]) byId(id).close();
  write("message", "");
  show("checking", ++underWay);
  try {
    present(await scan(attempt));
  } catch (error) {
    signal("red");
    if (!(error instanceof NotPaired)) write("message", say("storageFails"));
  } finally {
    show("checking", --underWay);
  }
}

function present(verdict) {
  if (!verdict || view !== "scanning") return;
  showResult(verdict);
  if (verdict.counts) change({ lastScan: verdict.attempt.type === "undo" ? null : verdict });
}

function undo() {
  const { attempt, nonce, person, before = { checked_in: attempt.type === "exit" } } = state.lastScan;
  submit({ type: "undo", person_id: person.id, undoes: nonce, before });
}

// Returns whether it was taken.
function takeText(secret) {
  if (byId("payment").open || byId("question").open) return false;
  if (view === "pairing") pairWith(secret);
  if (view === "scanning") submit({ secret, type: modes.value });
  return true;
}

const takeFromCamera = (text) => !underWay && !needsAttention() && !byId("menu").open && takeText(text);

function followView() {
  const isInUse = !document.hidden && ["pairing", "scanning"].includes(view);
  if (isInUse && wantsCamera && isSecureContext) startCamera(takeFromCamera);
  else stopCamera();
  stayAwake(isInUse && view === "scanning");
}

function useCamera(isWanted) {
  keep("wantsCamera", (wantsCamera = isWanted));
  followView();
}

function onChange() {
  draw();
  if (view === currentView()) return;
  view = currentView();
  clearSearch();
  eraseResult();
  for (const id of ["payment", "menu"]) byId(id).close();
  followView();
}

function listen() {
  watch(onChange);
  listenForWedge(takeText);
  startSearch({ onPass: takeText, onPerson: ({ id }) => submit({ person_id: id, type: modes.value }) });
  byId("result-undo").onclick = byId("last-undo").onclick = undo;
  byId("result-force").onclick = () => submit({ ...shown.attempt, force: true });
  byId("result-pay").onclick = () => {
    const { person, attempt } = shown;
    takePayment(person, () => submit(attempt));
  };
  byId("camera-start").onclick = () => useCamera(true);
  byId("camera-stop").onclick = () => useCamera(false);
  byId("menu-open").onclick = () => byId("menu").showModal();
  byId("sync").onclick = syncSoon;
  byId("use-here").onclick = () => location.reload();
  byId("modes").onchange = () => keep("mode", modes.value);
  byId("sound").onchange = ({ target }) => keep("isSilent", !target.checked);
  addEventListener("online", syncSoon);
  addEventListener("offline", syncSoon); // Not taken at its word: a venue's network may just lack the internet.
  addEventListener("hashchange", () => pairFrom(takeTokenFromAddress()));
  document.addEventListener("visibilitychange", () => {
    followView();
    if (!document.hidden) syncSoon();
  });
  setInterval(draw, 30_000); // The list grows older.
}

function pairFrom(token) {
  if (!token) return;
  if (!state.isElsewhere) return pairWith(token);
  history.replaceState(null, "", `#pair=${encodeURIComponent(token)}`);
  location.reload();
}

async function start() {
  const token = takeTokenFromAddress();
  takeOverFromOtherTabs();
  install();
  const names = ["pairing", "isRevoked", "mode", "isSilent", "wantsCamera"];
  const [pairing, isRevoked, mode, isSilent, camera] = await Promise.all(names.map((name) => read("settings", name)));
  const interrupted = (await loadQueue()).filter((each) => each.isAsking);
  modes.value = mode ?? "entry";
  byId("sound").checked = !isSilent;
  wantsCamera = Boolean(camera);
  show("camera", isSecureContext);
  change({ pairing, isRevoked });
  if (pairing) await openDoor();
  listen();
  write("message", "");
  change();
  for (const stored of interrupted) present(await resume(stored));
  if (interrupted.length) syncSoon();
  pairFrom(token);
}

start().catch((error) => {
  write("message", say("storageFails"));
  throw error;
});
