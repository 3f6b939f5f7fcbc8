import init from "./app.js";

/** @param {unknown} cause */
function explain(cause) {
  const message = document.getElementById("loading-message");
  if (message) {
    message.textContent = `pulsemax could not start (${cause}). Reload the page, or use a current browser.`;
  }
}

/** @returns {Promise<WebAssembly.Module>} */
async function compileWorker() {
  const response = await fetch(new URL("worker_bg.wasm", import.meta.url));
  if (!response.ok) throw new Error(`the host answered ${response.status}`);
  // Compiling while it arrives needs the right media type, which not every host gives.
  const isTyped = response.headers.get("Content-Type") === "application/wasm";
  return isTyped ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/** @returns {Promise<void>} */
async function start() {
  addEventListener("formatsloaded", async () => (await navigator.serviceWorker?.ready)?.active?.postMessage("formats"));
  /** @type {Promise<WebAssembly.Module> | undefined} */
  let compiled;
  // The page asks for this whenever it starts a worker. A download that broke off is begun again.
  const workerModule = () => (compiled = compiled?.catch(compileWorker) ?? compileWorker());
  Object.assign(globalThis, { workerModule });
  await init({ module_or_path: undefined });
  // Keeping the site for use offline can wait for the worker to start.
  await Promise.allSettled([compiled, new Promise((resolve) => setTimeout(resolve, 1000))]);
  // Without a service worker, as on plain http, the page works but not offline.
  await navigator.serviceWorker?.register("service-worker.js").catch(console.warn);
}

if (!document.documentElement.hasAttribute("data-unsupported")) {
  start().catch(explain);
}
