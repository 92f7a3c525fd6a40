// The door's rules for when the server cannot be asked. They follow app/door/scanning.py and rules.py.

import { withQueue } from "./queue.js";
import { hex } from "./state.js";

// What Python's strip() takes away, which is not quite what trim() does.
const SPACE = /[\p{White_Space}\x1c-\x1f]/u;

export async function hashOf(scanned) {
  const letters = [...scanned.toLowerCase()];
  const isKept = (letter) => !SPACE.test(letter);
  const text = letters.slice(letters.findIndex(isKept), letters.findLastIndex(isKept) + 1).join("");
  return hex(new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text))));
}

// Gives the `person`, the `reason` against them if there is one, and whether the scan `counts` all the same.
export async function decide(list, { secret, person_id, type, force }) {
  const hash = person_id ? null : await hashOf(secret);
  const person = withQueue(list.doorId)(hash ? list.holderOf(hash) : list.people.get(person_id));
  if (!person) return { reason: "UNKNOWN_PASS", counts: false };
  if (!list.about.door.is_open) return { person, reason: "NOT_VALID_HERE", counts: false };
  const isVoid = hash && hash !== person.secret_hash;
  const reason = isVoid ? "PASS_REVOKED" : type === "entry" ? againstEntry(person) : null;
  return { person, hash, reason, counts: !reason || Boolean(force) };
}

export function againstEntry(person) {
  return person.refusal ?? (person.is_attendee && person.checked_in ? "ALREADY_CHECKED_IN" : null);
}

export function effectOf({ type, before }, occurredAt) {
  if (type === "undo") return before;
  return type === "entry" ? { checked_in: true, entered_at: occurredAt } : { checked_in: false };
}

export function countsOf(list) {
  const counts = { expected: 0, arrived: 0, inside: 0 };
  const current = withQueue(list.doorId);
  for (const listed of list.people.values()) {
    const person = current(listed);
    if (!person.refusal || person.refusal === "UNPAID") counts.expected += 1;
    if (person.entered_at) counts.arrived += 1;
    if (person.checked_in) counts.inside += 1;
  }
  return counts;
}
