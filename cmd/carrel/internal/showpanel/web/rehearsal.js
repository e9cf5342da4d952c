// Plays the film of a rehearsal: what the models did, not what the sheet asked for.

import { byId, call, Card, CueTable, formatTime, make, setText } from "./common.js";
import { Wall } from "./wall.js";

/**
 * @typedef {[time: number, slot: number, lamp: number, gate: number]} Frame
 * @typedef {import("./common.js").Cue & {round: number, time: number, late?: number}} Landing
 * @typedef {{cue: number, line?: number, message: string, warning?: boolean}} Finding
 * @typedef {{show: string, length: number, rounds: number, projectors: {name: string, frames: Frame[]}[],
 *   landings: Landing[], findings: Finding[]}} Film
 */

// What a frame's gate holds, besides a shut shutter.
const SLIDE = 1;
const CLEAR = 2;
const MOVING = 3;

/**
 * Returns the last item whose time has come, if any.
 * @template T
 * @param {T[]} items in order of time
 * @param {(item: T) => number} timeOf
 * @param {number} now
 * @returns {T | undefined}
 */
function latest(items, timeOf, now) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= now) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}

class Rehearsal {
  #film;
  #cards;
  #table;
  #wall = new Wall(/** @type {HTMLCanvasElement} */ (byId("wall")));
  #slider = /** @type {HTMLInputElement} */ (byId("time"));
  #speed = /** @type {HTMLSelectElement} */ (byId("speed"));
  #time = 0;
  #playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  #lastPaint = performance.now();

  /** @param {Film} film */
  constructor(film) {
    this.#film = film;
    this.#cards = film.projectors.map((projector) => new Card(projector.name));
    const cues = film.landings.filter((landing) => landing.round === 1).sort((a, b) => a.number - b.number);
    this.#table = new CueTable(cues, (cue) => this.#goTo(cue.number));
    this.#listFindings();
    // The first pictures are fetched now, so that they are there after a jump too.
    for (const cue of cues.filter(({ slide }) => slide).slice(0, 32)) {
      const index = film.projectors.findIndex(({ name }) => name === cue.projector);
      this.#wall.load(`picture/${index}/${cue.slide}`);
    }
    this.#slider.max = String(film.length);
    this.#slider.oninput = () => (this.#time = this.#slider.valueAsNumber);
    byId("play").onclick = () => this.#toggle();
    byId("full").onclick = () => byId("wall").requestFullscreen();
    this.#paint();
  }

  #listFindings() {
    const { findings } = this.#film;
    const unmet = findings.filter((finding) => !finding.warning);
    const count = unmet.length === 1 ? "1 cue" : `${unmet.length} cues`;
    setText(byId("verdict"), unmet.length ? `${count} cannot be met` : "Every cue can be met");
    byId("verdict").className = unmet.length ? "bad" : "good";
    byId("remarks").hidden = findings.length === 0;
    for (const { cue, line, message, warning } of findings) {
      const place = [cue && `Cue ${cue}`, line && `line ${line}`].filter(Boolean).join(", ") || "Pictures";
      byId("findings").append(make("li", { className: warning ? "dim" : "bad" }, `${place}: ${message}`));
      if (!warning) this.#table.flag(cue);
    }
  }

  #toggle() {
    this.#playing = !this.#playing;
    if (this.#playing && this.#time >= this.#film.length) this.#time = 0;
  }

  /** @param {number} number */
  #goTo(number) {
    const round = latest(this.#film.landings, (landing) => landing.time, this.#time)?.round ?? 1;
    const landing = this.#film.landings.find((l) => l.number === number && l.round === round);
    // A landing is noted as its orders leave, just before they are seen.
    if (landing) this.#time = landing.time + 0.04;
  }

  #paint() {
    const now = performance.now();
    // The clock waits for a picture, or a large photograph would be missed for black.
    const loading = this.#wall.lacksPicture;
    if (this.#playing && !loading) this.#time += ((now - this.#lastPaint) / 1000) * Number(this.#speed.value);
    this.#lastPaint = now;
    if (this.#time >= this.#film.length) {
      this.#time = this.#film.length;
      this.#playing = false;
    }
    const landing = latest(this.#film.landings, (l) => l.time, this.#time);
    this.#table.mark(landing?.number ?? 0);
    this.#slider.valueAsNumber = this.#time;
    setText(byId("play"), this.#playing ? "Pause" : "Play");
    setText(byId("clock"), `${formatTime(this.#time)} of ${formatTime(this.#film.length)}`);
    setText(byId("round"), loading ? "loading a picture…" : `round ${landing?.round ?? 1} of ${this.#film.rounds}`);
    this.#wall.draw(this.#film.projectors.flatMap((_, index) => this.#project(index)));
    requestAnimationFrame(() => this.#paint());
  }

  /**
   * Brings a projector's card up to date, and returns its beam if it has one.
   * @param {number} index
   * @returns {import("./wall.js").Beam[]}
   */
  #project(index) {
    const { frames } = this.#film.projectors[index];
    const [, slot, lamp, gate] = latest(frames, (frame) => frame[0], this.#time) ?? frames[0];
    const tray = gate === MOVING ? "Changing" : gate === SLIDE ? `Slide ${slot}` : `Slot ${slot}, empty`;
    this.#cards[index].show(tray, lamp);
    const picture = gate === SLIDE ? `picture/${index}/${slot}` : null;
    if (picture) this.#wall.load(picture); // while it is still dark
    if (lamp === 0 || (gate !== SLIDE && gate !== CLEAR)) return [];
    return [{ picture, level: lamp / 1000 }];
  }
}

try {
  /** @type {Film} */
  const film = await call("film");
  document.title = `Rehearsal of ${film.show}`;
  setText(byId("title"), document.title);
  byId("main").hidden = false;
  new Rehearsal(film);
} catch (error) {
  setText(byId("verdict"), "The show cannot be played");
  setText(byId("error"), `${error instanceof Error ? error.message : error}\n\nMend it, and reload this page.`);
}
