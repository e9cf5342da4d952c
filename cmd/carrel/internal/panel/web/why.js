import { byId, make, typed } from "./dom.js";
import { request } from "./server.js";

/** @import {Link} from "./link.js" */
/** @import {Explanation, Reason, Turn} from "./types.js" */

const POLL = 400; // ms
const AROUND = 400; // lines of source shown on each side of the chosen one

/** @type {Record<string, string>} */
const LABELS = {
  place: "Now in",
  step: "Step",
  rejected: "Not this",
  matched: "Matched",
  right: "Right",
  wrong: "Wrong",
  default: "Nothing matched",
};

/** The kinds of reason that say what became of an input. */
const VERDICTS = ["matched", "right", "wrong", "default"];

/**
 * Returns text as it can be compared with what a terminal has printed, which may
 * have other capitals, punctuation and line ends.
 * @param {string} text
 */
const bare = (text) => text.toUpperCase().replace(/[^A-Z0-9]/g, "");

/**
 * @param {string} text
 * @param {number} most characters
 */
function brief(text, most) {
  const line = text.replace(/[\s\0-\x1f]+/g, " ").trim();
  return line.length > most ? `${line.slice(0, most)}…` : line;
}

/** @param {Turn} turn */
function titleOf(turn) {
  const said = turn.number === 0 ? "The opening" : `${turn.number}. ${brief(turn.input, 30) || "(nothing)"}`;
  return turn.output.trim() ? `${said} → ${brief(turn.output, 50)}` : said;
}

/**
 * Returns the reasons without the steps that only repeat an earlier one, as a loop's do.
 * @param {Reason[]} reasons
 * @returns {(Reason & {times: number})[]}
 */
function withoutRepeats(reasons) {
  /** @type {Map<string | number, Reason & {times: number}>} */
  const distinct = new Map();
  reasons.forEach((reason, i) => {
    const key = reason.kind === "step" ? `${reason.source} ${reason.line} ${reason.text}` : i;
    distinct.set(key, { ...reason, times: (distinct.get(key)?.times ?? 0) + 1 });
  });
  return [...distinct.values()];
}

/** The pane that says why the lesson replied as it did, beside the lines that decided. */
export class Why {
  #link;
  #pane = byId("why");
  #choice = typed("turns", HTMLSelectElement);
  /** @type {?number} the turn that the person chose, or null to follow the latest */ #chosen = null;
  /** @type {?Explanation} */ #last = null;
  /** @type {Map<number, Promise<?string[]>>} each source's lines, or null if it has no file */ #sources = new Map();
  #shown = ""; // the turn and reasons now in the list
  #asked = 0; // counts requests, so that a late answer is dropped
  #lit = 0; // likewise, for sources

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    this.#choice.onchange = () => this.#choose(Number(this.#choice.value));
    byId("earlier").onclick = () => this.#choose((this.#last?.number ?? 0) - 1);
    byId("later").onclick = () => this.#choose((this.#last?.number ?? 0) + 1);
    byId("terminal").addEventListener("click", ({ target }) => {
      const line = target instanceof Element && target.closest(".sheet > div, .tube > div");
      if (line && !this.#pane.hidden) this.#chooseLine(line);
    });
    new ResizeObserver(() => this.#bringIntoSight()).observe(this.#pane);
    this.#poll();
  }

  /** Forgets a sitting that has been replaced. */
  reset() {
    this.#asked++;
    this.#chosen = this.#last = null;
    this.#shown = "";
    this.#sources.clear();
    for (const id of ["turns", "exchange", "reasons", "source", "source-name"]) byId(id).replaceChildren();
  }

  /** @param {number} number */
  #choose(number) {
    const turns = this.#last?.turns ?? [];
    if (!turns.some((turn) => turn.number === number)) return;
    this.#chosen = number === turns.at(-1)?.number ? null : number;
    this.#refresh(true);
  }

  /**
   * Chooses the turn in which a line was printed or typed. Of several alike, it
   * counts back from the latest.
   * @param {Element} line
   */
  #chooseLine(line) {
    const textOf = (/** @type {Element} */ element) =>
      bare((element.querySelector(".lesson") ?? element).textContent ?? "");
    const text = textOf(line);
    if (!text) return;
    let later = 0;
    for (let next = line.nextElementSibling; next; next = next.nextElementSibling) {
      if (textOf(next) === text) later++;
    }
    const typedIt = (/** @type {Turn} */ turn) => bare(turn.input) === text;
    const printedIt = (/** @type {Turn} */ turn) => bare(turn.output).includes(text);
    const turns = this.#last?.turns.filter((turn) => typedIt(turn) || printedIt(turn)) ?? [];
    const turn = turns.at(-1 - later) ?? turns[0];
    if (turn) this.#choose(turn.number);
  }

  async #poll() {
    if (!this.#pane.hidden && !document.hidden) await this.#refresh(false);
    setTimeout(() => this.#poll(), POLL);
  }

  /**
   * @param {boolean} anyway even if the lesson has explained nothing more
   * @returns {Promise<void>}
   */
  async #refresh(anyway) {
    const asked = ++this.#asked;
    const stale = anyway || (this.#chosen ?? this.#last?.turns.at(-1)?.number) !== this.#last?.number;
    const query = `turn=${this.#chosen ?? ""}&changes=${stale ? "" : (this.#last?.changes ?? "")}`;
    const response = await request(this.#link.url(`why?${query}`)).catch(() => null);
    if (response?.status !== 200) return;
    /** @type {Explanation} */
    const explanation = await response.json();
    if (asked !== this.#asked) return;
    const before = this.#last;
    this.#last = explanation;
    const answeredAgain = before && before.turns.at(-1)?.number !== explanation.turns.at(-1)?.number;
    if (answeredAgain && this.#chosen !== null) {
      this.#chosen = null;
      return this.#refresh(true);
    }
    this.#show(explanation);
  }

  /** @param {Explanation} explanation */
  #show({ turns, number, reasons: told, omitted }) {
    const options = turns.map((turn) => new Option(titleOf(turn), `${turn.number}`, false, turn.number === number));
    this.#choice.replaceChildren(...options);
    typed("earlier", HTMLButtonElement).disabled = number === turns[0].number;
    typed("later", HTMLButtonElement).disabled = number === turns.at(-1)?.number;

    const turn = turns.find((t) => t.number === number) ?? turns[0];
    /** @type {(who: string, text: string) => HTMLElement[]} */
    const said = (who, text) => (text.trim() ? [make("dt", {}, who), make("dd", {}, brief(text, 160))] : []);
    byId("exchange").replaceChildren(...said("You", turn.input), ...said("It", turn.output));

    const shown = `${number} ${told.length} ${omitted}`;
    if (shown === this.#shown) return;
    this.#shown = shown;
    const reasons = withoutRepeats(told);
    const items = reasons.map((reason) => this.#item(reason, reasons));
    if (omitted) items.push(make("li", { className: "remark" }, `There were ${omitted} more steps, too many to keep.`));
    if (!reasons.some((reason) => reason.kind !== "place")) {
      items.push(make("li", { className: "remark" }, "Nothing has been decided here. Answer the lesson to see why."));
    }
    byId("reasons").replaceChildren(...items);
    const verdict = reasons.findIndex((reason) => VERDICTS.includes(reason.kind));
    const first = verdict >= 0 ? verdict : reasons.findLastIndex((reason) => reason.line > 0);
    if (first >= 0) this.#light(reasons[first], reasons, items[first]);
    else this.#showSource(null, []);
  }

  /**
   * @param {Reason & {times: number}} reason
   * @param {Reason[]} all of its turn
   */
  #item(reason, all) {
    const place = reason.line > 0 ? `${reason.file}, line ${reason.line}` : "";
    const where = reason.times > 1 ? `${place} (${reason.times} times)` : place;
    const label = make("b", {}, LABELS[reason.kind] ?? reason.kind);
    const button = make("button", { type: "button" }, label, " ", reason.text, " ", make("small", {}, where));
    const item = make("li", { className: reason.kind }, button);
    button.onclick = () => this.#light(reason, all, item);
    return item;
  }

  /**
   * @param {Reason} reason
   * @param {Reason[]} all
   * @param {HTMLElement} item its place in the list
   */
  async #light(reason, all, item) {
    for (const other of byId("reasons").children) other.ariaCurrent = other === item ? "true" : null;
    await this.#showSource(reason, all);
    this.#bringIntoSight();
  }

  /** Scrolls to the chosen reason, and to its lines. */
  #bringIntoSight() {
    const [list, source] = [byId("reasons"), byId("source")];
    const item = list.querySelector("[aria-current]");
    if (item instanceof HTMLElement) {
      const below = item.offsetTop + item.offsetHeight - list.clientHeight;
      list.scrollTop = Math.min(Math.max(list.scrollTop, below), item.offsetTop);
    }
    const line = source.querySelector(".chosen");
    if (line instanceof HTMLElement) source.scrollTop = line.offsetTop - source.clientHeight / 3;
  }

  /**
   * Shows the file that a reason is about, with the lines of all the turn's reasons lit.
   * @param {?Reason} reason
   * @param {Reason[]} all
   */
  async #showSource(reason, all) {
    const lit = ++this.#lit;
    const lines = reason && reason.line > 0 ? await this.#linesOf(reason.source) : null;
    if (lit !== this.#lit) return;
    const view = byId("source");
    view.hidden = !lines;
    byId("source-name").textContent = lines && reason ? reason.file : "";
    if (!lines || !reason) return view.replaceChildren();

    const first = Math.max(reason.line - AROUND, 1);
    const rows = lines.slice(first - 1, reason.line + AROUND).map((line, i) => {
      const row = make("div", {}, line);
      row.dataset.line = `${first + i}`;
      return row;
    });
    const rowsOf = (/** @type {Reason} */ r) =>
      rows.slice(Math.max(r.line - first, 0), Math.max(r.last - first + 1, 0));
    const weight = (/** @type {Reason} */ r) => (VERDICTS.includes(r.kind) ? 2 : r.kind === "rejected" ? 0 : 1);
    const here = all.filter((r) => r.source === reason.source && r.kind !== "place");
    for (const r of here.sort((a, b) => weight(a) - weight(b))) {
      for (const row of rowsOf(r)) row.className = `lit ${r.kind}`;
    }
    for (const row of rowsOf(reason)) row.classList.add("chosen");
    view.replaceChildren(...rows);
  }

  /** @param {number} source */
  #linesOf(source) {
    let lines = this.#sources.get(source);
    if (!lines) {
      lines = request(this.#link.url(`source/${source}`))
        .then(async (response) => (response.ok ? (await response.text()).split("\n") : null))
        .catch(() => null);
      this.#sources.set(source, lines);
    }
    return lines;
  }
}
