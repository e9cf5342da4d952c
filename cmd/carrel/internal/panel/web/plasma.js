import { make } from "./dom.js";
import { picker } from "./picker.js";
import { Reader } from "./reader.js";
import { load } from "./server.js";

/** @import {Link} from "./link.js" */
/** @import {Machine} from "./types.js" */

const SIZE = 512;
const LINE = 16; // rows of dots
const SQUARES = 16; // of the touch panel, each way
const GLOW = [255, 150, 40];

/**
 * Draws PLATO's plasma panel, with the microfiche behind it and the touch
 * panel in front, and plays its audio unit.
 * @param {Link} link
 * @returns {Machine}
 */
export function plasma(link) {
  const canvas = make("canvas", { width: SIZE, height: SIZE, ariaHidden: "true" });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const dots = context.createImageData(SIZE, SIZE);
  for (let i = 0; i < dots.data.length; i += 4) dots.data.set(GLOW, i); // a dot is lit by its alpha

  const side = SIZE / SQUARES;
  const touch = picker("Touch panel", SQUARES, SQUARES, (column, row) =>
    link.send({ do: "touch", x: (column + 0.5) * side, y: (row + 0.5) * side }),
  );
  const fiche = make("img", { hidden: true });
  const words = make("pre", { className: "unseen", role: "document", ariaLabel: "Text on the panel" });
  const reader = new Reader();
  const audio = new Audio();
  let silence = 0;
  let pictures = 0;
  let page = -1;
  /** @type {string[]} what this page has in large letters, which are lines and not text */
  let lettering = [];

  const hush = () => {
    clearTimeout(silence);
    audio.pause();
  };

  return {
    element: make(
      "div",
      { className: "cabinet wood" },
      make("div", { className: "plasma" }, fiche, canvas, words, touch),
    ),
    show({ text, fiche: slide, sound }) {
      if (text) {
        lettering = [...(text.page === page ? lettering.slice(-20) : []), ...(text.drawn ?? [])];
        page = text.page;
        const lines = [...lettering, ...text.lines].map((line) => line.trim());
        words.textContent = lines.filter(Boolean).join("\n");
        reader.show(text);
      }
      if (slide) {
        const wanted = ++pictures;
        fiche.hidden = true;
        fiche.onload = () => {
          fiche.hidden = wanted !== pictures || !slide.showing;
        };
        fiche.alt = `Microfiche image ${slide.slide}`;
        if (slide.showing) load(fiche, link.url(`slide/fiche?${Date.now()}`));
      }
      if (sound) hush();
      if (sound?.name) {
        load(audio, link.url(`audio?${Date.now()}`), `#t=${sound.from}`)
          .then(() => audio.play())
          .catch(() => {}); // a browser is silent until its user has done something
        silence = setTimeout(hush, 1000 * sound.length + 200);
      }
    },
    // A patch is a cell's line and column, and its 16 rows from the bottom.
    patch(bytes) {
      for (let at = 0; at < bytes.length;) {
        const [top, left] = [LINE * bytes[at++], 8 * bytes[at++]];
        for (let y = top + LINE - 1; y >= top; y--, at++) {
          for (let x = 0; x < 8; x++) dots.data[4 * (SIZE * y + left + x) + 3] = bytes[at] & (0x80 >> x) ? 255 : 0;
        }
        context.putImageData(dots, 0, 0, left, top, 8, LINE);
      }
    },
    close() {
      hush();
      reader.close();
    },
  };
}
