// Keeps a copy of the scanner, so that it opens without a network. The server puts VERSION and FILES above this.

const PREFIX = "muster-scanner-";
const CACHE = PREFIX + VERSION;

// All files or none, so two versions never mix.
async function fill() {
  await caches.delete(CACHE); // After a downgrade it may still be there, and it must count as the newest.
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((path) => new Request(path, { cache: "no-cache", redirect: "error" })));
  await skipWaiting();
}

// Only once the page opens anew: the one that is open may still need its own version's files for the camera.
async function tidy() {
  const names = await caches.keys();
  const older = names.slice(0, Math.max(names.indexOf(CACHE), 0)).filter((name) => name.startsWith(PREFIX));
  await Promise.all(older.map((name) => caches.delete(name)));
}

async function answer(path, request) {
  const where = FILES.includes(path) ? { cacheName: CACHE } : {};
  return (await caches.match(path, { ...where, ignoreVary: true })) ?? fetch(request);
}

addEventListener("install", (event) => event.waitUntil(fill()));
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (event.request.method !== "GET" || !(FILES.includes(pathname) || pathname.startsWith("/static/"))) return;
  event.respondWith(answer(pathname, event.request));
  if (event.request.mode === "navigate") event.waitUntil(tidy());
});
