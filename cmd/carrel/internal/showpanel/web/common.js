// What the control page and the rehearsal page share.

/** @typedef {{number: number, line?: number, at: number, projector: string, slide: number, manner?: string}} Cue */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * Makes an element. Text is added as text, never as markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Changes an element's text only if it differs, so that a screen reader is not told again.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Writes seconds as a cue sheet does, to a tenth.
 * @param {number} seconds
 */
export function formatTime(seconds) {
  const tenths = Math.round(Math.max(seconds, 0) * 10);
  const minutes = Math.floor(tenths / 600);
  const rest = ((tenths % 600) / 10).toFixed(1).padStart(4, "0");
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${rest}`;
}

/**
 * Fetches JSON, and throws what the server says is wrong.
 * @param {string} route
 * @param {string} [method]
 */
export async function call(route, method = "GET") {
  const response = await fetch(route, { method });
  if (!response.headers.get("Content-Type")?.includes("json")) throw new Error(await response.text());
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** The table of cues, of which one is the current. */
export class CueTable {
  #body = byId("cues");
  /** @type {Map<number, HTMLElement>} */
  #rows = new Map();
  #current = 0;

  /**
   * @param {Cue[]} cues
   * @param {(cue: Cue) => void} choose is called when a cue's button is pressed
   */
  constructor(cues, choose) {
    this.#body.replaceChildren();
    for (const cue of cues) {
      const label = `Go to cue ${cue.number}`;
      const button = make("button", { ariaLabel: label, onclick: () => choose(cue) }, String(cue.number));
      const cells = [button, formatTime(cue.at), cue.projector, String(cue.slide || "dark"), cue.manner ?? "cut"];
      const row = make("tr", {}, ...cells.map((cell) => make("td", {}, cell)));
      this.#rows.set(cue.number, row);
      this.#body.append(row);
    }
  }

  get size() {
    return this.#rows.size;
  }

  /** @param {number} number of a cue that cannot be met */
  flag(number) {
    this.#rows.get(number)?.classList.add("bad");
  }

  /** @param {number} number of the current cue, or 0 */
  mark(number) {
    if (number === this.#current) return;
    this.#rows.get(this.#current)?.removeAttribute("aria-current");
    this.#current = number;
    const row = this.#rows.get(number);
    const box = this.#body.closest("div");
    if (!row || !box) return;
    row.ariaCurrent = "step";
    // The list must not move under someone who is about to choose from it.
    if (!box.matches(":hover, :focus-within")) box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}

/** One projector's lamp and tray. */
export class Card {
  #level = make("div", {});
  #state = make("p", {});

  /** @param {string} name */
  constructor(name) {
    const lamp = make("div", { className: "lamp" }, this.#level);
    this.element = make("div", { className: "projector" }, make("h3", {}, `Projector ${name}`), lamp, this.#state);
    byId("projectors").append(this.element);
  }

  /**
   * @param {string} tray what the tray is doing
   * @param {number} lamp from 0 to 1000
   */
  show(tray, lamp) {
    this.#level.style.width = `${lamp / 10}%`;
    setText(this.#state, `${tray}, ${lamp ? `lamp ${Math.ceil(lamp / 10)}%` : "dark"}`);
  }
}
