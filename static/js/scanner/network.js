// One request, and what it tells about the network.

import { change, pause, state } from "./state.js";

export class Unreachable extends Error {}

export class Refusal extends Error {
  constructor(status, { code, message, errors = {}, person }) {
    super(Object.values(errors).flat()[0] ?? message);
    Object.assign(this, { status, code, person, fields: Object.keys(errors) });
  }
}

function unreachable() {
  if (!state.isDown) change({ isDown: true });
  return new Unreachable();
}

// A GET, unless there is a body. A reply that is not Muster's, such as a Wi-Fi's sign-in page, counts as none.
export async function request(path, { body, token, timeout, keepalive }) {
  let response, reply;
  try {
    response = await fetch(`/api/v1${path}`, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
      signal: AbortSignal.timeout(timeout),
      keepalive,
    });
    reply = await response.json();
  } catch {
    throw unreachable();
  }
  if (response.status >= 500 || typeof reply?.success !== "boolean") throw unreachable();
  if (state.isDown) change({ isDown: false });
  if (!reply.success) throw new Refusal(response.status, reply);
  return reply.data;
}

export async function probe(timeout) {
  const options = { cache: "no-store", redirect: "error", signal: AbortSignal.timeout(timeout) };
  const response = await fetch("/up", options).catch(() => null);
  if (!response?.ok) throw unreachable();
}

// Stops waiting, but lets the work go on.
export async function within(timeout, work) {
  if (!(await Promise.race([work.then(() => true), pause(timeout)]))) throw unreachable();
}
