import init from "./worker.js";

// Only an error event reaches the page, which then replaces this worker.
self.addEventListener("unhandledrejection", (event) => reportError(event.reason));
// The first message is the compiled module, or the reason why there is none.
self.onmessage = ({ data }) => (data instanceof WebAssembly.Module ? init({ module_or_path: data }) : reportError(data));
