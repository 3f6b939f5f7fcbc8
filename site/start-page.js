import init from "./app.js";

/** @param {unknown} cause */
function explain(cause) {
  const message = document.getElementById("loading-message");
  if (message) {
    message.textContent = `pulsemax could not start (${cause}). Reload the page, or use a current browser.`;
  }
}

/** @returns {Promise<void>} */
async function start() {
  addEventListener("formatsloaded", async () => (await navigator.serviceWorker?.ready)?.active?.postMessage("formats"));
  await init();
  // Keeping the site for use offline can wait for the worker to start.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  // Without a service worker, as on plain http, the page works but not offline.
  await navigator.serviceWorker?.register("service-worker.js").catch(console.warn);
}

if (!document.documentElement.hasAttribute("data-unsupported")) {
  start().catch(explain);
}
