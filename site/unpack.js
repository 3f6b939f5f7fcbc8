// The code of the page and of its worker comes as one xz archive, which is a quarter smaller than hosts make it with
// gzip. The page's is first, so it starts before the rest has come.

import { XzReadableStream } from "./xz.js";

const SIZES = "MODULE_SIZES".split(" ").map(Number);
const TASK_MILLISECONDS = 12;

/**
 * Waits by a message, since a tab in the background slows its timers.
 * @returns {Promise<void>}
 */
function nextTask() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/**
 * The bytes of the page's module, and then of the worker's.
 * @param {ReadableStream<Uint8Array>} archive
 * @returns {AsyncGenerator<Uint8Array<ArrayBuffer>, never>}
 */
export async function* unpack(archive) {
  const reader = new XzReadableStream(archive).getReader();
  /** @type {Uint8Array} */
  let rest = new Uint8Array();
  for (const size of SIZES) {
    const bytes = new Uint8Array(size);
    for (let filled = 0, deadline = performance.now() + TASK_MILLISECONDS; filled < size; ) {
      if (performance.now() > deadline) deadline = await nextTask().then(() => performance.now() + TASK_MILLISECONDS);
      if (rest.length === 0) {
        const { value } = await reader.read();
        if (!value) throw new Error("its code is cut short");
        rest = value;
      }
      const piece = rest.subarray(0, size - filled);
      bytes.set(piece, filled);
      [filled, rest] = [filled + piece.length, rest.subarray(piece.length)];
    }
    yield bytes;
  }
  throw new Error("there are no more modules");
}
