// The worker of an exported site. It starts the engine, which is Carrel's server
// compiled to WebAssembly, and passes messages between that and server.js.

import { fileSystem } from "./files.js";
import { Progress } from "./progress.js";

/**
 * What the engine offers once it has started. See cmd/carrel/internal/engine.
 * @typedef {object} Engine
 * @property {(method: string, path: string, body: string, done: Answer) => void} request
 * @property {(path: string, listener: import("./server.js").Listener) => (message: string) => void} connect
 * @typedef {(status: number, type: string, bytes: Uint8Array) => void} Answer
 */

/** Go's runtime finds its file system here, and leaves its class Go here. */
const globals = /** @type {any} */ (globalThis);

const report = (/** @type {string} */ trouble) => postMessage({ trouble });
const progress = new Progress(new URL(".", location.href).pathname, report);

/** @param {string} name */
async function fetchOwn(name) {
  // Asked for afresh, so that an old engine never meets a new export's files.
  const response = await fetch(name, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${name} is missing from this site`);
  return response;
}

/** Compiles the engine. Some servers unpack a .gz file themselves, so its first byte decides. */
async function compile() {
  const GZIP = 0x1f;
  const blob = await (await fetchOwn("engine.wasm.gz")).blob();
  const [first] = new Uint8Array(await blob.slice(0, 1).arrayBuffer());
  const stream = first === GZIP ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob.stream();
  return WebAssembly.compileStreaming(new Response(stream, { headers: { "Content-Type": "application/wasm" } }));
}

/** @returns {Promise<Engine>} */
async function start() {
  const [module, manifest, kept] = await Promise.all([
    compile(),
    fetchOwn("site.json").then((response) => response.text()),
    progress.read(),
    import(new URL("wasm_exec.js", import.meta.url).href),
  ]);
  Object.assign(globals.fs, fileSystem(JSON.parse(manifest).files, fetchOwn, globals.fs.write.bind(globals.fs)));
  globals.process.cwd = () => "/";
  const go = new globals.Go();
  const instance = await WebAssembly.instantiate(module, go.importObject);
  return new Promise((ready, fail) => {
    const keep = (/** @type {string} */ changes) => progress.write(JSON.parse(changes));
    globals.host = { manifest, kept: JSON.stringify(kept), keep, ready, fail };
    go.run(instance).then(() => report("The machine has stopped. Load the page again to start it afresh."));
  });
}

const started = start();
started.catch((error) => report(`The machine could not be loaded: ${error.message ?? error}.`));

/** @type {Map<number, (message: string) => void>} how to send on each open socket */
const sockets = new Map();

const pause = () => new Promise((resume) => setTimeout(resume, 20));

onmessage = async ({ data }) => {
  const engine = await started; // messages still come out of this in order
  const { id } = data;
  switch (data.do) {
    case "request":
      engine.request(data.method, data.path, data.body, (status, type, bytes) => {
        postMessage({ id, last: true, status, type, bytes });
      });
      break;
    case "connect":
      sockets.set(
        id,
        engine.connect(data.path, {
          frame: (frame) => postMessage({ id, frame }),
          closed(code, reason) {
            sockets.delete(id);
            postMessage({ id, last: true, code, reason });
          },
        }),
      );
      break;
    case "send":
      sockets.get(id)?.(data.message);
      break;
    case "finish":
      do await pause();
      while (sockets.size > 0);
      await progress.written();
      postMessage({ id, last: true });
  }
};
