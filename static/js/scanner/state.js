// What the modules share. Whoever changes it says so, and the screen follows.

export const state = {
  pairing: null, // The device, its organisation and its doors.
  door: null,
  list: null, // The people at that door.
  counts: null, // The server's, until a scan makes them stale.
  lastScan: null,
  isDown: false,
  isRevoked: false,
  isElsewhere: false, // Another tab has taken over.
  trouble: null, // Why the server refuses to sync.
};

const watchers = [];

export const watch = (watcher) => watchers.push(watcher);

export function change(values = {}) {
  Object.assign(state, values);
  for (const watcher of watchers) watcher();
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// Not randomUUID, which needs HTTPS.
export const randomKey = () => hex(crypto.getRandomValues(new Uint8Array(16)));

export const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
