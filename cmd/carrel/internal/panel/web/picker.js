import { make, speak } from "./dom.js";

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * Returns an overlay on which a square of a grid is chosen by finger, mouse or
 * arrow keys. Squares count from 0 at the bottom left.
 * @param {string} name
 * @param {number} columns
 * @param {number} rows
 * @param {(column: number, row: number) => void} pick
 */
export function picker(name, columns, rows, pick) {
  const square = make("span");
  const element = make(
    "div",
    {
      className: "picker",
      tabIndex: 0,
      role: "application",
      ariaLabel: `${name}. Arrow keys choose a square, and Enter points at it.`,
    },
    square,
  );
  let column = 0;
  let row = 0;

  /**
   * @param {number} x
   * @param {number} y
   */
  function move(x, y) {
    column = Math.min(Math.max(Math.floor(x), 0), columns - 1);
    row = Math.min(Math.max(Math.floor(y), 0), rows - 1);
    Object.assign(square.style, {
      left: `${(100 * column) / columns}%`,
      bottom: `${(100 * row) / rows}%`,
      width: `${100 / columns}%`,
      height: `${100 / rows}%`,
    });
  }

  move(columns / 2, rows / 2);
  element.onclick = ({ clientX, clientY }) => {
    const box = element.getBoundingClientRect();
    move((columns * (clientX - box.left)) / box.width, (rows * (box.bottom - clientY)) / box.height);
    pick(column, row);
  };
  element.onkeydown = (event) => {
    const step = ARROWS[event.key];
    if (step) {
      move(column + step[0], row + step[1]);
      speak(`Column ${column + 1}, row ${row + 1}`);
    } else if (event.key === "Enter" || event.key === " ") {
      pick(column, row);
    } else {
      return;
    }
    event.preventDefault();
  };
  return element;
}
