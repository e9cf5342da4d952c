import { make } from "./dom.js";

/** @import {Send} from "./types.js" */

/** The rows of PLATO's character keys, plain and shifted. */
const ROWS = [
  ["0123456789=", "<>[]$%_'*()"],
  ["+qwertyuiop", "ΣQWERTYUIOP"],
  ["-asdfghjkl;", "ΔASDFGHJKL:"],
  ["÷zxcvbnm,./", '∩ZXCVBNM"!?'],
];

const FUNCTIONS = [
  ["HELP", "BACK", "LAB", "DATA", "TERM", "ANS"],
  ["EDIT", "COPY", "MICRO", "SUPER", "SUB", "STOP"],
];

/**
 * The shifted keys whose names are not the plain one's with a 1.
 * @type {Record<string, string>}
 */
const SHIFTED = { MICRO: "FONT", SQUARE: "ACCESS", TAB: "CR" };

/**
 * Returns the rows of an on-screen PLATO keyset. SHIFT holds for one key.
 * @param {Send} send
 * @param {string[]} names the terminal's named keys
 * @param {(name: string) => string} shortcut
 */
export function keyset(send, names, shortcut) {
  let shifted = false;
  /** @type {(() => void)[]} */
  const relabel = [];
  const shift = make("button", { type: "button", ariaPressed: "false", onclick: () => setShift(!shifted) }, "SHIFT");

  /** @param {boolean} on */
  function setShift(on) {
    shifted = on;
    shift.ariaPressed = `${on}`;
    relabel.forEach((f) => f());
  }

  /**
   * @param {"type"|"press"} verb
   * @param {string} plain
   * @param {string} upper
   */
  function key(verb, plain, upper) {
    const current = () => (shifted ? upper : plain);
    const button = make("button", { type: "button", tabIndex: verb === "type" ? -1 : 0 });
    button.onclick = () => {
      send({ do: verb, text: current() });
      setShift(false);
    };
    relabel.push(() =>
      button.replaceChildren(
        current() === " " ? "space" : current().replace("ASSIGN", "⇐"),
        verb === "press" ? make("small", {}, shortcut(plain)) : "",
      ),
    );
    return button;
  }

  /** @param {string} name */
  const named = (name) => key("press", name, SHIFTED[name] ?? (names.includes(`${name}1`) ? `${name}1` : name));

  // A small screen leaves out the rare keys until they are asked for.
  const more = make("button", { type: "button", className: "more", ariaPressed: "false" }, "more");
  more.onclick = () => (more.ariaPressed = `${more.ariaPressed === "false"}`);
  const space = Object.assign(key("type", " ", " "), { className: "space" });
  const next = Object.assign(named("NEXT"), { className: "chief" });
  const rows = [
    ...FUNCTIONS.map((row, i) => make("div", { className: i ? "rare" : "" }, ...row.map(named))),
    ...ROWS.map(([plain, upper], i) =>
      make(
        "div",
        { className: i ? "letters" : "letters gap" },
        ...[...plain].map((c, j) => key("type", c, [...upper][j])),
      ),
    ),
    make("div", { className: "rare" }, key("type", "×", "∪"), named("ASSIGN"), named("TAB"), named("SQUARE")),
    make("div", { className: "gap" }, shift, more, space, named("ERASE"), next),
  ];
  setShift(false);
  return rows;
}
