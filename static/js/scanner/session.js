// Being a paired device. The access token lives only here, and the refresh token in a cookie that no script can read.

import { erasePeople } from "./list.js";
import { probe, Refusal, request, Unreachable, within } from "./network.js";
import { change, pause, randomKey, state } from "./state.js";
import { keep, read } from "./storage.js";

const TIME_TO_RETRY = 60_000; // After this, the server takes a second try for theft.
const RENEW_AHEAD = 120_000;
const QUICK = 1500;
const PATIENT = 8000;

export class NotPaired extends Error {}

let token = null;
let expiresAt = 0;
let renewing = null;
let slowestProbe = QUICK;

// All tabs share the cookie. Without HTTPS there are no locks, and the server takes a clash for a retry.
const alone = (work) => (navigator.locks ? navigator.locks.request("muster-scanner-cookie", work) : work());

export const atDoor = (path, door = state.door) =>
  `/organisations/${state.pairing.organisation_id}/events/${door.id}${path}`;

export async function call(path, { body, timeout = 20_000 } = {}) {
  for (let isRetry = false; ; isRetry = true) {
    if (!token || Date.now() >= expiresAt) await within(timeout, renew());
    try {
      return await request(path, { body, token, timeout });
    } catch (error) {
      if (error.status !== 401 || isRetry) throw error;
      token = null;
    }
  }
}

// Ahead of time, so that no scan waits for it.
export async function renewIfDue() {
  if (Date.now() >= expiresAt - RENEW_AHEAD) await renew();
}

export async function pair(pairingToken) {
  const fingerprint = (await read("settings", "fingerprint")) ?? randomKey();
  await keep("fingerprint", fingerprint);
  const body = { pairing_token: pairingToken, fingerprint };
  await alone(async () => adopt(await request("/auth/devices/pair", { body, timeout: 30_000 })));
}

// Returns whether the server has heard of it.
export async function unpair() {
  const isHeard = await call("/auth/devices/unpair", { body: {}, timeout: PATIENT }).then(
    () => true,
    (error) => error instanceof NotPaired,
  );
  await forget({ isRevoked: false });
  return isHeard;
}

function renew() {
  renewing ??= alone(refresh).finally(() => (renewing = null));
  return renewing;
}

// If the reply is lost and no retry gets through in time, the next try revokes the device. So this starts only on a
// line that has just proved itself, outlives the page, and then keeps trying for as long as that is safe.
async function refresh() {
  if (!state.pairing || state.isElsewhere) throw new NotPaired();
  let since = await read("settings", "refreshingSince");
  if (!since || Math.abs(Date.now() - since) > TIME_TO_RETRY) {
    await requireGoodLine();
    await keep("refreshingSince", (since = Date.now()));
  }
  for (;;) {
    try {
      const session = await request("/auth/refresh", { body: {}, timeout: PATIENT, keepalive: true });
      if (!state.pairing) throw new NotPaired();
      if (session.device) return await adopt(session);
      break; // The cookie is gone, and this was the session of a user.
    } catch (error) {
      if (error instanceof Refusal && error.status === 401) break;
      if (!(error instanceof Unreachable) || Date.now() - since > TIME_TO_RETRY) throw error;
      await pause(1000);
    }
  }
  await forget({ isRevoked: true });
  throw new NotPaired();
}

async function requireGoodLine() {
  await probe(PATIENT); // This one also pays for setting up the connection.
  const limit = slowestProbe;
  slowestProbe = Math.min(limit * 2, PATIENT); // A line that is always slow must get its turn too.
  await probe(limit);
  slowestProbe = QUICK;
  if (document.hidden) throw new Unreachable(); // The phone may be about to sleep.
}

async function adopt({ access_token, expires_in, device, organisation_id, event_id, doors }) {
  if (event_id !== state.pairing?.event_id) await forget({ isRevoked: false });
  const pairing = { name: device.name, organisation_id, event_id, doors };
  [token, expiresAt] = [access_token, Date.now() + expires_in * 1000];
  await Promise.all([keep("pairing", pairing), keep("refreshingSince", null)]);
  change({ pairing });
}

// The queue stays. It holds no names, and goes out once the phone is paired at that event again.
async function forget({ isRevoked }) {
  [token, expiresAt] = [null, 0];
  const erased = erasePeople();
  change({ pairing: null, door: null, list: null, counts: null, lastScan: null, trouble: null, isRevoked });
  await Promise.all([erased, keep("pairing", null), keep("door", null), keep("isRevoked", isRevoked)]);
}
