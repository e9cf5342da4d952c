// The page's way to its server. In an exported site that is the engine, which
// runs in a worker here (engine.js). No other part of the page knows which.

/**
 * What the page uses of a WebSocket.
 * @typedef {object} Socket
 * @property {() => boolean} isOpen
 * @property {(message: string) => void} send
 *
 * @typedef {object} Listener
 * @property {(frame: string | ArrayBuffer) => void} frame
 * @property {(code: number, reason: string) => void} closed
 */

/** Whether this page is part of an exported site. */
export const exported = "exported" in document.documentElement.dataset;

/** The engine's worker, and those who wait to hear from it. */
class Engine {
  #worker = new Worker(new URL("engine.js", import.meta.url), { type: "module" });
  /** @type {Map<number, (answer: any) => void>} */ #waiting = new Map();
  #lastID = 0;

  constructor() {
    const report = (/** @type {string} */ detail) => dispatchEvent(new CustomEvent("enginetrouble", { detail }));
    this.#worker.onerror = ({ message }) => report(`The machine could not be loaded. ${message ?? ""}`);
    this.#worker.onmessage = ({ data }) => {
      if (data.trouble) report(data.trouble);
      else this.#waiting.get(data.id)?.(data);
      if (data.last) this.#waiting.delete(data.id);
    };
  }

  /**
   * Starts an exchange, and returns its number.
   * @param {object} message
   * @param {(answer: any) => void} hear called with each answer
   */
  start(message, hear) {
    const id = ++this.#lastID;
    this.#waiting.set(id, hear);
    this.#worker.postMessage({ ...message, id });
    return id;
  }

  /** @param {object} message */
  post(message) {
    this.#worker.postMessage(message);
  }
}

const engine = exported ? new Engine() : null;

/**
 * Is fetch, for one of the server's routes.
 * @param {string} path
 * @param {string} [body] if given, it is posted
 * @returns {Promise<Response>}
 */
export function request(path, body) {
  const method = body === undefined ? "GET" : "POST";
  if (!engine) return fetch(path, { method, body });
  return new Promise((resolve) => {
    engine.start({ do: "request", method, path, body: body ?? "" }, ({ status, type, bytes }) => {
      resolve(new Response(status === 204 ? null : bytes, { status, headers: { "Content-Type": type } }));
    });
  });
}

/**
 * Has a picture or a player load one of the server's routes.
 * @param {HTMLImageElement | HTMLAudioElement} element
 * @param {string} path
 * @param {string} [fragment] to follow the address, with its #
 */
export async function load(element, path, fragment = "") {
  if (!engine) {
    element.src = path + fragment;
    return;
  }
  element.dataset.wanted = path;
  const blob = await (await request(path)).blob();
  if (element.dataset.wanted !== path) return; // a later one has been asked for
  if (element.src) URL.revokeObjectURL(element.src.split("#")[0]);
  element.src = URL.createObjectURL(blob) + fragment;
}

/**
 * Opens the socket at a route.
 * @param {string} path
 * @param {Listener} listener
 * @returns {Socket}
 */
export function connect(path, listener) {
  if (engine) {
    let open = true;
    const id = engine.start({ do: "connect", path }, ({ frame, last, code, reason }) => {
      open = !last;
      if (last) listener.closed(code, reason);
      else listener.frame(frame);
    });
    return { isOpen: () => open, send: (message) => engine.post({ do: "send", id, message }) };
  }
  const url = new URL(path, location.href);
  url.protocol = url.protocol.replace("http", "ws");
  const socket = new WebSocket(url);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => listener.frame(data);
  socket.onclose = ({ code, reason }) => listener.closed(code, reason);
  return { isOpen: () => socket.readyState === WebSocket.OPEN, send: (message) => socket.send(message) };
}

/**
 * Waits until it is safe to leave the page. An engine ends with its page, so it
 * must first have closed its lesson and stored what that saved.
 * @returns {Promise<void>}
 */
export function finish() {
  return new Promise((resolve) => {
    if (!engine) return resolve();
    engine.start({ do: "finish" }, () => resolve());
    setTimeout(resolve, 5000); // an engine that has stopped must not trap the visitor
  });
}
