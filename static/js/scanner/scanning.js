// One scan: ask the server, and if it does not answer soon, decide here and queue the scan under the same nonce.

import { Refusal, Unreachable, within } from "./network.js";
import { dequeue, enqueue, queuedAt, release } from "./queue.js";
import { decide, effectOf } from "./rules.js";
import { atDoor, call } from "./session.js";
import { change, randomKey, state } from "./state.js";
import { syncSoon, upload } from "./syncing.js";

const SHORT = 2500;
const LONG = 10_000; // Without a list there is nothing to fall back on.

// The server may have counted a scan whose answer never came. Under the same nonce, a new try is not "already inside".
const unanswered = new Map();
let turn = Promise.resolve();

export const patience = () => (state.list.isWhole ? SHORT : LONG);

// One at a time, so that each sees what the one before it did. The verdict has the `attempt` and its `nonce`.
export function scan(attempt) {
  const verdict = turn.then(() => judge(attempt, state));
  turn = verdict.catch(() => {});
  return verdict;
}

async function judge(attempt, { door, list }) {
  const key = JSON.stringify([door.id, attempt]);
  const nonce = unanswered.get(key) ?? randomKey();
  unanswered.delete(key);
  let local = list.isWhole ? await decide(list, attempt) : null;
  const isBehindQueue = () => queuedAt(door.id).some((each) => each.person_id === local?.person?.id);
  if (!state.isDown && isBehindQueue()) {
    await within(SHORT, upload()).catch(() => {});
    local = await decide(list, attempt);
  }
  const asksServer = !local || !(state.isDown || isBehindQueue());

  // Stored before the server is asked, so that a reload meanwhile cannot lose it. A full disk need not stop the asking.
  let stored = local?.counts ? toQueue(attempt, nonce, door, local, asksServer) : null;
  if (stored) await enqueue(stored).catch(() => (stored = null));

  const common = { attempt, nonce, before: local?.person && presenceOf(local.person) };
  if (asksServer) {
    try {
      const verdict = await ask(attempt, nonce, door);
      const learnt = verdict.person && list.learn([[verdict.person.id, verdict.person]]);
      await Promise.allSettled([learnt, stored && dequeue([stored])]);
      if (!list.isWhole) syncSoon();
      change(list.isWhole ? { counts: null } : {});
      return { ...common, ...verdict };
    } catch (error) {
      if (!(error instanceof Unreachable)) {
        if (stored) await dequeue([stored]);
        throw error;
      }
      if (stored) await release(stored).catch(() => {});
      else unanswered.set(key, nonce);
    }
  }
  if (!local) return { ...common, counts: false, reason: "noList" };
  if (local.counts && !stored) return { ...common, counts: false, reason: "notStored" };
  change({ counts: null });
  return { ...common, ...local, isOffline: true };
}

async function ask({ before, ...attempt }, nonce, door) {
  try {
    const options = { body: { ...attempt, nonce }, timeout: patience() };
    const { person, reason, status } = await call(atDoor("/checkins", door), options);
    return { person, reason, counts: status === "applied" };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status === 429) throw new Unreachable();
    return { person: error.person, reason: error.code, message: error.message, counts: false };
  }
}

const presenceOf = ({ checked_in, entered_at }) => ({ checked_in, entered_at });

function toQueue(attempt, nonce, door, { person, hash }, isAsking) {
  const { type, force, undoes } = attempt;
  const occurred_at = new Date().toISOString();
  const mutation = { idempotency_key: nonce, type, person_id: person.id, secret_hash: hash, occurred_at, force, undoes };
  return { ...mutation, doorId: door.id, effect: effectOf(attempt, occurred_at), isAsking };
}

// A scan that a reload cut short. The server may have counted it, refused it or missed it, so it is asked again.
export async function resume(stored) {
  const { type, person_id, secret_hash, force, undoes, idempotency_key: nonce } = stored;
  const person = stored.doorId === state.door?.id && state.list.people.get(person_id);
  const attempt = { type, person_id, secret_hash, force, undoes };
  const common = person && { attempt, nonce, person, before: presenceOf(person) };
  const verdict = person && (await ask(attempt, nonce, state.door).catch(() => null));
  await (verdict ? dequeue([stored]) : release(stored));
  return person && { ...common, ...(verdict ?? { counts: true, isOffline: true }) };
}
