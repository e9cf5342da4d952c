import { make, runsOn } from "./dom.js";
import { Reader } from "./reader.js";

/** @import {Machine} from "./types.js" */

/**
 * Draws a cathode-ray tube of text: the Sanders 720, or a Philco console.
 * @returns {Machine}
 */
export function textScreen() {
  const tube = make("div", { className: "tube", role: "document", ariaLabel: "Screen" });
  const reader = new Reader();
  let columns = 64;

  // In a small window the text scrolls, and the line being typed must be in sight.
  const showLiveLine = () => {
    const live = /** @type {?HTMLElement} */ (tube.querySelector(".cursor"));
    tube.scrollTop = live ? live.offsetTop + 2 * live.offsetHeight - tube.clientHeight : tube.scrollHeight;
  };
  const resizing = new ResizeObserver(showLiveLine);
  resizing.observe(tube);

  return {
    element: make("div", { className: "cabinet" }, tube),
    show({ text }) {
      if (!text) return;
      columns = Math.max(columns, ...text.lines.map((line) => line.length));
      tube.style.setProperty("--columns", `${columns}`);
      tube.style.setProperty("--rows", `${text.lines.length}`);
      const blinks = new Set(text.blinks?.map(String));
      const cursor = String(text.cursor);
      text.lines.forEach((line, row) => {
        const looks = [...line.trimEnd().padEnd(text.cursor?.[0] === row ? text.cursor[1] + 1 : 0)].map(
          (character, column) => {
            const place = `${row},${column}`;
            return { character, className: place === cursor ? "cursor" : blinks.has(place) ? "blink" : "" };
          },
        );
        const element = /** @type {HTMLElement} */ (tube.children[row] ?? tube.appendChild(make("div")));
        const drawn = looks.map((l) => l.character + l.className).join("");
        if (element.dataset.drawn === drawn) return; // so that its blinking keeps time
        element.dataset.drawn = drawn;
        element.classList.toggle("runs-on", runsOn(line, columns));
        element.replaceChildren(
          ...looks.map(({ character, className }) => (className ? make("span", { className }, character) : character)),
        );
        element.normalize();
      });
      showLiveLine();
      reader.show(text);
    },
    close() {
      resizing.disconnect();
      reader.close();
    },
  };
}
