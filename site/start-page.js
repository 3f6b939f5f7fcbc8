import init from "./app.js";
import { unpack } from "./unpack.js";

/** @param {unknown} cause */
function explain(cause) {
  const message = document.getElementById("loading-message");
  if (message) {
    message.textContent = `pulsemax could not start (${cause}). Reload the page, or use a current browser.`;
  }
}

/** @returns {Promise<{ page: BufferSource, worker: () => Promise<WebAssembly.Module> }>} */
async function download() {
  const { ok, status, body } = await fetch(new URL("code.bin", import.meta.url));
  if (!ok || !body) throw new Error(`the host answered ${status}`);
  const modules = unpack(body);
  return { page: (await modules.next()).value, worker: async () => WebAssembly.compile((await modules.next()).value) };
}

/** @returns {Promise<void>} */
async function start() {
  addEventListener("formatsloaded", async () => (await navigator.serviceWorker?.ready)?.active?.postMessage("formats"));
  const { page, worker } = await download();
  /** @type {Promise<WebAssembly.Module> | undefined} */
  let compiled;
  // The page asks for this whenever it starts a worker. A download that broke off is begun again.
  const workerModule = () => (compiled = compiled?.catch(async () => (await download()).worker()) ?? worker());
  Object.assign(globalThis, { workerModule });
  await init({ module_or_path: page });
  // Keeping the site for use offline can wait for the worker to start.
  await Promise.allSettled([compiled, new Promise((resolve) => setTimeout(resolve, 1000))]);
  // Without a service worker, as on plain http, the page works but not offline.
  await navigator.serviceWorker?.register("service-worker.js").catch(console.warn);
}

if (!document.documentElement.hasAttribute("data-unsupported")) {
  start().catch(explain);
}
