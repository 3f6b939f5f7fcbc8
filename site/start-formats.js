import init from "./formats.js";

// Only an error event reaches the page, which then replaces this worker.
self.addEventListener("unhandledrejection", (event) => reportError(event.reason));
// The first message is the compiled module for a member of the pool, and empty for the worker that must fetch it.
self.onmessage = ({ data }) => init({ module_or_path: data });
