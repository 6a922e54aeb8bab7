// Keeps the log's page, so that it opens with no signal. Entries themselves wait in log.js.

const CACHE = "hindsight-log";
const FILES = ["style.css", "app.js", "log.js", "icon.svg", "vendor/htmx.min.js", "vendor/source-sans-3.woff2"].map((name) => `/static/${name}`);
// On a weak signal, the kept page is better than a long wait.
const PATIENCE_MS = 4000;

const bookOf = (url) => `${url.pathname}?book=${url.searchParams.get("book") ?? "carcasses"}`;

async function fresh(request, name) {
  const [reply, cache] = await Promise.all([fetch(request), caches.open(CACHE)]);
  if (reply.ok && !reply.redirected) await cache.put(name, reply.clone());
  else if (reply.status < 500) await cache.delete(name); // Signed out, or no longer allowed.
  return reply;
}

async function freshOrKept(event, name) {
  const [asking, kept] = [fresh(event.request, name), await caches.match(name)];
  if (!kept) return asking;
  event.waitUntil(asking.catch(() => {}));
  const waited = new Promise((done) => setTimeout(done, PATIENCE_MS, kept));
  return Promise.race([asking.then((reply) => (reply.status < 500 ? reply : kept), () => kept), waited]);
}

addEventListener("install", (event) => {
  const pages = ["carcasses", "outings"].map((book) => `${new URL(registration.scope).pathname}?book=${book}`);
  event.waitUntil(Promise.all([...pages, ...FILES].map((name) => fresh(name, name))).then(() => skipWaiting()));
});

addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const url = new URL(event.request.url);
  const firstPage = url.pathname.endsWith("/log") && !url.searchParams.has("page") && !url.searchParams.has("removed");
  if (event.request.method !== "GET") return;
  if (FILES.includes(url.pathname)) event.respondWith(freshOrKept(event, url.pathname));
  else if (firstPage && event.request.mode === "navigate") event.respondWith(freshOrKept(event, bookOf(url)));
  else if (firstPage) event.respondWith(fresh(event.request, bookOf(url)));
});
