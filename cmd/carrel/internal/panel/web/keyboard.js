import { byId, make, typed } from "./dom.js";
import { keyset } from "./keyset.js";

/** @import {Command, Hello, Send} from "./types.js" */

/**
 * For each key of a PC, the terminal's keys that it may stand for. The first
 * that the terminal has is taken; with Shift, its shifted form if there is one.
 * @type {Record<string, string[]>}
 */
const SHORTCUTS = {
  F1: ["HELP"],
  F2: ["BACK", "RUN"],
  F3: ["LAB", "COPY"],
  F4: ["DATA"],
  F6: ["TERM"],
  F7: ["ANS"],
  F8: ["EDIT"],
  F9: ["COPY"],
  Escape: ["STOP", "ATTN"],
  ArrowUp: ["SUPER", "UP"],
  ArrowDown: ["SUB", "DOWN"],
  ArrowLeft: ["LEFT"],
  ArrowRight: ["RIGHT"],
  Home: ["HOME"],
  Delete: ["DELETE"],
  Insert: ["INSERT"],
  Enter: ["NEXT", "SEND", "RETURN"],
  Backspace: ["ERASE"],
};

/** @type {Record<string, string>} */
const SHORT_NAMES = { Escape: "Esc", ArrowUp: "↑", ArrowDown: "↓", Backspace: "⌫" };

/** @type {Record<string, string>} */
const CAPS = { SEND: "SEND BLOCK", COPY: "HARD COPY" };

/** Keys that need no button: another name for one that has, or the PC's own. */
const UNBUTTONED = ["BREAK", "LEFT", "RIGHT", "UP", "DOWN", "HOME", "DELETE", "INSERT"];

/** The person's keyboard, and the terminal's keys drawn on the page. */
export class Keyboard {
  #send;
  #field = typed("keyboard", HTMLTextAreaElement);
  /** @type {string[]} */ #keys = [];

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    const field = this.#field;
    // Text comes as input, not as key events, so that tablets, dead keys and pasting all work.
    const take = () => {
      if (field.value) send({ do: "type", text: field.value });
      field.value = "";
    };
    field.addEventListener("input", (event) => {
      if (!(event instanceof InputEvent && event.isComposing)) take();
    });
    field.addEventListener("compositionend", take);
    document.addEventListener("keydown", (event) => this.#onKey(event));
    byId("stage").addEventListener("click", (event) => {
      if (event.detail > 0 && getSelection()?.isCollapsed) this.focus();
    });
    // After a mouse has worked a control, Enter and the space bar are still the terminal's.
    byId("sitting").addEventListener("click", (event) => {
      const control = event.target instanceof Element && event.target.closest("button, #rewind, #as-it-was");
      if (control && event instanceof PointerEvent && event.pointerType === "mouse") this.focus();
    });
  }

  focus() {
    this.#field.focus({ preventScroll: true });
  }

  /**
   * Draws the keys of a terminal.
   * @param {Hello} hello
   */
  fit(hello) {
    this.#keys = hello.keys ?? [];
    const plasma = hello.kind === "plasma";
    this.#field.inputMode = plasma ? "none" : "text"; // a tablet's own keys would hide the keyset
    const shortcut = (/** @type {string} */ name) => {
      const key = Object.keys(SHORTCUTS).find((k) => this.#standsFor(k) === name) ?? "";
      return SHORT_NAMES[key] ?? key;
    };
    const button = (/** @type {string} */ name) =>
      make(
        "button",
        {
          type: "button",
          className: name === this.#standsFor("Enter") ? "chief" : "",
          onclick: () => this.#send({ do: "press", text: name }),
        },
        CAPS[name] ?? name,
        make("small", {}, shortcut(name)),
      );
    const named = this.#keys.filter((name) => !UNBUTTONED.includes(name)).map(button);
    if (!this.#standsFor("Enter")) {
      const onclick = () => this.#send({ do: "type", text: "\n" });
      named.unshift(
        make("button", { type: "button", className: "chief", onclick }, "RETURN", make("small", {}, "Enter")),
      );
    }
    // This needs no action of its own, since any click on the stage gives the keyboard the focus.
    named.unshift(make("button", { type: "button", className: "raise" }, "Type…"));
    byId("keys").replaceChildren(
      ...(plasma ? keyset(this.#send, this.#keys, shortcut) : [make("div", { className: "named" }, ...named)]),
    );
    if (document.activeElement === document.body) this.focus();
  }

  /** @param {string} key */
  #standsFor(key) {
    return SHORTCUTS[key]?.find((name) => this.#keys.includes(name));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { target, key } = event;
    const elsewhere =
      (target instanceof HTMLInputElement && target.type !== "checkbox") || target instanceof HTMLSelectElement;
    if (elsewhere || event.defaultPrevented || event.isComposing || event.ctrlKey || event.metaKey || event.altKey)
      return;
    if (target !== this.#field && target !== document.body) {
      // A control keeps the keys that work it. Typing anything else means the terminal.
      if (key === " " || (key.length > 1 && !/^(F\d|Escape)$/.test(key))) return;
    }
    if (key === "Enter" && target === this.#field && !event.shiftKey) return; // it comes as input
    /** @type {?Command} */
    let command = null;
    const name = this.#standsFor(key);
    if (key === "Enter" && event.shiftKey && name !== "NEXT") command = { do: "newline" };
    else if (name)
      command = { do: "press", text: event.shiftKey && this.#keys.includes(`${name}1`) ? `${name}1` : name };
    else if (key === "Backspace") command = { do: "type", text: "\b" };
    if (command) {
      event.preventDefault();
      this.#send(command);
    } else if (key.length === 1) {
      this.focus();
    }
  }
}
