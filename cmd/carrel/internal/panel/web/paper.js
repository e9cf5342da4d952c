import { make, runsOn, speak } from "./dom.js";

/** @import {Machine, Run} from "./types.js" */
/** @typedef {{character: string, ink: string}} Strike Its ink is its classes. */

const AUTHORS = ["lesson", "student", "system"];
const MOST_LINES = 1000;
const NARROWEST = 72; // columns
const WIDEST = 132;

/**
 * Draws one line. Nothing in it is placed by its column, so a narrow window can fold it.
 * @param {Strike[][]} cells what has been struck in each column
 * @param {number} carriage its column, or -1 if it has left the line
 */
function drawLine(cells, carriage) {
  /** @type {HTMLElement[]} */
  const spans = [];
  /** @type {?HTMLElement} the span that plain characters of its ink may join */
  let open = null;
  for (let column = 0; column < Math.max(cells.length, carriage + 1); column++) {
    /** @type {Strike[]} */
    const strikes = cells[column] ?? [{ character: " ", ink: open?.className ?? "" }];
    const [first, ...over] = strikes;
    if (over.length || column === carriage) {
      const overstrikes = over.map(({ character, ink }) => make("span", { className: `${ink} over` }, character));
      const className = `${first.ink} cell${column === carriage ? " carriage" : ""}`;
      spans.push(make("span", { className }, first.character, ...overstrikes));
      open = null;
    } else if (open && open.className === first.ink) {
      open.textContent += first.character;
    } else {
      open = make("span", { className: first.ink }, first.character);
      spans.push(open);
    }
  }
  return spans;
}

/**
 * Draws paper in a typewriter. A character struck over another shows both.
 * @param {"paper"|"copy"} part the part of an update that is this printer's
 * @returns {Machine}
 */
export function paper(part) {
  const sheet = make("div", { className: "sheet" });
  const element = make("div", { className: "platen", tabIndex: 0, role: "document", ariaLabel: "Paper" }, sheet);
  let line = sheet.appendChild(make("div"));
  /** @type {Strike[][]} of that line */
  let cells = [];
  let columns = 74;
  let unspoken = "";
  let pause = 0;

  const say = () => {
    if (part === "paper") speak(unspoken);
    unspoken = "";
  };

  function feed() {
    line.replaceChildren(...drawLine(cells, -1));
    line.classList.toggle("runs-on", runsOn(line.textContent ?? "", NARROWEST));
    line = sheet.appendChild(make("div"));
    cells = [];
    say();
  }

  /** @param {Run} run */
  function strike(run) {
    if (run.text === "\n") return feed();
    if (AUTHORS[run.by] === "lesson") unspoken += run.text;
    const ink = `${AUTHORS[run.by]}${run.red ? " red" : ""}`;
    [...run.text].forEach((character, i) => (cells[run.column + i] ??= []).push({ character, ink }));
    if (cells.length > columns && columns < WIDEST) {
      columns = Math.min(cells.length + 10, WIDEST);
      element.style.setProperty("--columns", `${columns}`);
    }
  }

  return {
    element,
    show(update) {
      const marks = update[part];
      if (!marks) return;
      if (marks.torn) {
        line = make("div");
        cells = [];
        sheet.replaceChildren(line);
      }
      marks.runs.forEach(strike);
      line.replaceChildren(...drawLine(cells, marks.column));
      while (sheet.children.length > MOST_LINES) sheet.children[0].remove();
      if (marks.runs.some((run) => AUTHORS[run.by] === "student")) element.scrollTop = 0;
      clearTimeout(pause);
      pause = setTimeout(say, 1000); // a prompt may have no line end
    },
    close: () => clearTimeout(pause),
  };
}
