import { speak } from "./dom.js";

/** @import {ScreenText} from "./types.js" */

const STILL = 1200; // ms without a change, after which a screen is read

/**
 * Returns the lines of now that are not among the old ones in the same order.
 * So a line that has only scrolled is not new, and one that comes again is.
 * @param {string[]} old
 * @param {string[]} now
 */
function newLines(old, now) {
  // kept[i][j] is the most lines that old from i and now from j have in common.
  const kept = Array.from({ length: old.length + 1 }, () => Array(now.length + 1).fill(0));
  for (let i = old.length - 1; i >= 0; i--) {
    for (let j = now.length - 1; j >= 0; j--) {
      kept[i][j] = old[i] === now[j] ? kept[i + 1][j + 1] + 1 : Math.max(kept[i + 1][j], kept[i][j + 1]);
    }
  }
  const fresh = [];
  for (let i = 0, j = 0; j < now.length;) {
    if (i < old.length && old[i] === now[j]) [i, j] = [i + 1, j + 1];
    else if (i < old.length && kept[i + 1][j] >= kept[i][j + 1]) i++;
    else fresh.push(now[j++]);
  }
  return fresh;
}

/** Tells a screen reader what is new on a screen, once it is still. A new page is read whole. */
export class Reader {
  /** @type {string[]} the lines of this page that have been read */ #read = [];
  /** @type {string[]} lettering that has not */ #drawn = [];
  #page = -1;
  #pause = 0;

  /** @param {ScreenText} text */
  show({ lines, page, drawn = [] }) {
    if (page !== this.#page) this.#read = [];
    this.#page = page;
    this.#drawn.push(...drawn);
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => {
      const now = lines.map((line) => line.trim().replace(/\s+/g, " ")).filter(Boolean);
      speak([...this.#drawn.splice(0), ...newLines(this.#read, now)].join(" "));
      this.#read = now;
    }, STILL);
  }

  close() {
    clearTimeout(this.#pause);
  }
}
