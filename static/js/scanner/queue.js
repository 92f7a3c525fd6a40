// The scans that the server does not have yet, oldest first. Each has the `effect` that it had on its person.

import { change } from "./state.js";
import { readAll, transact } from "./storage.js";

let scans = [];

export async function loadQueue() {
  scans = await readAll("queue");
  return scans;
}

// Without one that the server is being asked about just now.
export const queued = () => scans.filter((scan) => !scan.isAsking);

export const queuedAt = (doorId) => queued().filter((scan) => scan.doorId === doorId);

// Returns a function that gives a person of the list as the queued scans left them.
export function withQueue(doorId) {
  const effects = new Map();
  for (const { person_id: id, effect } of queuedAt(doorId)) effects.set(id, { ...effects.get(id), ...effect });
  return (person) => (effects.has(person?.id) ? { ...person, ...effects.get(person.id) } : person);
}

export async function enqueue(scan) {
  scan.place = (await transact(["queue"], (queue) => queue.add(scan))).result;
  scans.push(scan);
}

export async function release(scan) {
  scan.isAsking = false;
  await transact(["queue"], (queue) => scans.includes(scan) && queue.put(scan));
}

export async function dequeue(done) {
  scans = scans.filter((scan) => !done.includes(scan));
  await transact(["queue"], (queue) => done.forEach((scan) => queue.delete(scan.place)));
  change();
}
