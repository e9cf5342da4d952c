import { session } from "./dom.js";
import { connect } from "./server.js";
import { signOff } from "./signon.js";

/** @import {Socket} from "./server.js" */
/** @import {Command, Update} from "./types.js" */

const REPLACED = 4001;
const REFUSED = 4002;
const SIGN_ON = 4003;
const ACK_EVERY = 8; // frames; the server stops at 64 unacknowledged
const CHUNK = 1000; // characters in a message
const STRIKES = ["type", "newline", "press", "touch"];
const MOST_HELD = 200; // strikes; the server takes 256 at once

/** A connection to a station, which is made again whenever it drops. */
export class Link {
  /** @type {(update: Update) => void} */ onUpdate = () => {};
  /** @type {(patches: Uint8Array) => void} */ onDots = () => {};
  /** @type {(message: string) => void} */ onTrouble = () => {};

  #query;
  #key;
  #retries = 0;
  #left = false;
  /** @type {?Socket} */ #socket = null;
  /** @type {Command[]} struck while the line was down */ #held = [];

  /**
   * @param {string} lesson
   * @param {string} student
   */
  constructor(lesson, student) {
    this.#query = new URLSearchParams({ lesson, student });
    this.#key = `seat ${this.#query}`;
    this.#connect();
    addEventListener("signoff", () => this.leave());
  }

  /**
   * Returns the address of something that belongs to the station.
   * @param {string} path
   */
  url(path) {
    return `seat/${session.getItem(this.#key)}/${path}`;
  }

  /**
   * Sends a command. Keys wait for a dropped line to come back, and all else is forgotten.
   * @param {Command} command
   */
  send(command) {
    if (!this.#socket?.isOpen()) {
      if (STRIKES.includes(command.do) && this.#held.length < MOST_HELD) this.#held.push(command);
      return;
    }
    const characters = [...(command.text ?? "")];
    do {
      this.#socket.send(JSON.stringify({ ...command, text: characters.splice(0, CHUNK).join("") }));
    } while (characters.length);
  }

  /** Gives up the station. */
  leave() {
    this.send({ do: "leave" });
    this.#left = true;
    session.removeItem(this.#key);
  }

  /**
   * Keys that were meant for a station which has since gone are not struck at a new one.
   * @param {string} seat
   */
  #sitAt(seat) {
    const held = this.#held.splice(0);
    if (seat === session.getItem(this.#key)) held.forEach((command) => this.send(command));
    session.setItem(this.#key, seat);
  }

  #connect() {
    const code = encodeURIComponent(session.getItem("code") ?? "");
    const path = `socket?${this.#query}&code=${code}&seat=${session.getItem(this.#key) ?? ""}`;
    let frames = 0;
    const frame = (/** @type {string | ArrayBuffer} */ data) => {
      if (++frames % ACK_EVERY === 0) this.send({ do: "ack", number: frames });
      if (typeof data !== "string") return this.onDots(new Uint8Array(data));
      /** @type {Update} */
      const update = JSON.parse(data);
      if (update.hello && !this.#left) this.#sitAt(update.hello.seat);
      this.#retries = 0;
      this.onUpdate(update);
    };
    /** @type {(code: number, reason: string) => void} */
    const closed = (code, reason) => {
      if (this.#left) return;
      if (code === SIGN_ON) return signOff(reason);
      if (code === REPLACED) session.removeItem(this.#key); // a copy of this tab has it
      this.onTrouble(code === REFUSED ? `Cannot start: ${reason}.` : "The line has dropped. Calling again…");
      setTimeout(() => this.#connect(), code === REFUSED ? 5000 : Math.min(100 * 2 ** this.#retries++, 3000));
    };
    this.#socket = connect(path, { frame, closed });
  }
}
