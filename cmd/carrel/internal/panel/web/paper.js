import { make, speak } from "./dom.js";

/** @import {Machine, Run} from "./types.js" */

const AUTHORS = ["lesson", "student", "system"];
const MOST_LINES = 1000;
const WIDEST = 132;

/**
 * Draws paper in a typewriter. A character struck over another shows both.
 * @param {"paper"|"copy"} part the part of an update that is this printer's
 * @returns {Machine}
 */
export function paper(part) {
  const sheet = make("div", { className: "sheet" });
  const element = make("div", { className: "platen", tabIndex: 0, role: "document", ariaLabel: "Paper" }, sheet);
  const carriage = make("span", { className: "carriage" });
  let line = sheet.appendChild(make("div"));
  let length = 0; // of the line, without its overstrikes
  let columns = 74;
  let unspoken = "";
  let pause = 0;

  const say = () => {
    if (part === "paper") speak(unspoken);
    unspoken = "";
  };

  /** @param {Run} run */
  function strike(run) {
    if (run.text === "\n") {
      line = sheet.appendChild(make("div"));
      length = 0;
      return say();
    }
    if (AUTHORS[run.by] === "lesson") unspoken += run.text;
    const className = `${AUTHORS[run.by]}${run.red ? " red" : ""}`;
    const characters = [...run.text];
    const over = characters.splice(0, Math.max(length - run.column, 0)).join("");
    if (over) line.appendChild(make("span", { className: `${className} over` }, over)).style.left = `${run.column}ch`;
    const text = " ".repeat(Math.max(run.column - length, 0)) + characters.join("");
    if (line.lastElementChild?.className === className) line.lastElementChild.textContent += text;
    else line.append(make("span", { className }, text));
    length += [...text].length;
    if (length > columns && columns < WIDEST) {
      columns = Math.min(length + 10, WIDEST);
      element.style.setProperty("--columns", `${columns}`);
    }
  }

  return {
    element,
    show(update) {
      const marks = update[part];
      if (!marks) return;
      carriage.remove();
      if (marks.torn) {
        sheet.replaceChildren((line = make("div")));
        length = 0;
      }
      marks.runs.forEach(strike);
      line.appendChild(carriage).style.left = `${Math.min(marks.column, WIDEST)}ch`;
      while (sheet.children.length > MOST_LINES) sheet.children[0].remove();
      if (marks.runs.some((run) => AUTHORS[run.by] === "student")) element.scrollTop = 0;
      clearTimeout(pause);
      pause = setTimeout(say, 1000); // a prompt may have no line end
    },
    close: () => clearTimeout(pause),
  };
}
