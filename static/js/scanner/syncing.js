// In the background: the queue goes up, and the list and the counts come down.

import { List } from "./list.js";
import { Refusal, Unreachable } from "./network.js";
import { say } from "./page.js";
import { dequeue, queuedAt } from "./queue.js";
import { atDoor, call, NotPaired, renewIfDue } from "./session.js";
import { change, state } from "./state.js";

const EVERY = 15_000;
const WHILE_DOWN = 4000;
const BATCH = 100;
const CHUNK = 2000;
const SMALL_CHUNK = 250;

let uploading = null;
let isRunning = false;
let isWanted = false;
let timer;
let limit = CHUNK;

export async function syncSoon() {
  isWanted = true;
  if (isRunning) return;
  clearTimeout(timer);
  isRunning = true;
  while (isWanted) {
    isWanted = false;
    if (state.pairing && !state.isElsewhere) await round().catch(report);
  }
  isRunning = false;
  timer = setTimeout(syncSoon, state.isDown ? WHILE_DOWN : EVERY);
}

// The queue goes first: it is the only thing here that exists nowhere else.
async function round() {
  const refusal = await upload();
  await renewIfDue();
  const { door, list } = state;
  if (!list) return;
  await (isSecureContext ? download(list) : describe(list));
  const counts = await call(atDoor("/door/counts", door));
  if (state.list === list) change({ counts, trouble: refusal?.message });
}

function report(error) {
  if (error instanceof Unreachable || error instanceof NotPaired || !state.pairing) return;
  change({ trouble: error instanceof Refusal ? error.message : say("storageFails") });
}

// Resolves with a refusal if there was one, which holds up neither the other doors nor the download.
export function upload() {
  uploading ??= uploadAll().finally(() => (uploading = null));
  return uploading;
}

async function uploadAll() {
  let refusal;
  for (const door of state.pairing.doors) {
    try {
      while (queuedAt(door.id).length) await uploadBatch(door, queuedAt(door.id).slice(0, BATCH));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
    }
  }
  return refusal;
}

async function uploadBatch(door, scans) {
  const mutations = scans.map(({ place, doorId, effect, isAsking, ...mutation }) => mutation);
  const body = { event_id: door.id, mutations, sent_at: new Date().toISOString() };
  const { results } = await call("/sync/upload", { body, timeout: 30_000 });
  // The signal may go before the next delta, so the list takes over what these scans did.
  const holds = ({ status, reason }) => status === "applied" || !reason || reason === "ALREADY_CHECKED_IN";
  const changes = scans.filter((_scan, at) => holds(results[at])).map((scan) => [scan.person_id, scan.effect]);
  await (state.list?.doorId === door.id ? state.list : await List.of(door.id)).learn(changes);
  await dequeue(scans);
}

// The cursor is stored with each chunk, so a download that was cut off goes on where it was.
async function download(list) {
  for (let hasMore = true; hasMore && state.list === list && !state.isElsewhere; ) {
    const { checkpoint, cursor } = list.about;
    const body = { event_id: list.doorId, checkpoint, cursor, limit };
    try {
      hasMore = await list.takeChunk(() => call(checkpoint ? "/sync/delta" : "/sync/bootstrap", { body }));
      limit = Math.min(limit * 2, CHUNK);
    } catch (error) {
      limit = SMALL_CHUNK; // On a slow line a large one might never arrive in time.
      if (!error.fields?.some((name) => name === "checkpoint" || name === "cursor")) throw error;
      await list.clear();
    }
    change();
  }
}

// Without HTTPS no list is kept, but a result still needs the questions' labels, the currency and the zone.
async function describe(list) {
  const chunk = await call("/sync/bootstrap", { body: { event_id: list.doorId, limit: 1 } });
  const { persons, removed, checkpoint, cursor, ...outline } = chunk;
  list.about = outline;
}
