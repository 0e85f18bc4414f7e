// The service worker: it keeps one whole version of the app, and answers from that.
/* global BUILD */

/** Other apps may share the host, and so its caches. */
const PREFIX = `teeter ${self.registration.scope} `;
const CACHE = PREFIX + BUILD.version;

async function install() {
  const cache = await caches.open(CACHE);
  // Hosts often redirect index.html to its folder, and a redirected answer cannot open a page.
  const addresses = BUILD.files.map((file) => (file === "index.html" ? "./" : file));
  await cache.addAll(addresses.map((address) => new Request(address, { cache: "reload" })));
  await self.skipWaiting();
}

async function activate() {
  const stale = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(stale.map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const address = request.url.replace(/\/index\.html(?=$|[?#])/, "/");
  const kept = await caches.match(address, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true });
  return kept ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => event.respondWith(answer(event.request)));
