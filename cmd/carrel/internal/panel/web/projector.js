import { byId, make, speak } from "./dom.js";
import { picker } from "./picker.js";
import { load } from "./server.js";

/** @import {Link} from "./link.js" */
/** @import {ProjectorState} from "./types.js" */

/** A slide projector: its screen, tray and shutter. It appears when first used. */
export class Projector {
  #link;
  #picture = make("img", { alt: "" });
  #tray = make("div");
  #caption = make("span");
  #figure;
  #shown = "";
  #angle = 0;

  /**
   * @param {Link} link
   * @param {ProjectorState} state
   */
  constructor(link, state) {
    this.#link = link;
    const screen = make("div", { className: "screen" }, this.#picture);
    if (state.grid) {
      screen.append(
        picker("Coordinate grid", ...state.grid, (x, y) => link.send({ do: "type", text: ` ${x + 1} ${y + 1} ` })),
      );
    }
    const tray = make("div", { className: "tray", ariaHidden: "true" }, this.#tray);
    this.#figure = make(
      "figure",
      { className: "projector", hidden: true },
      screen,
      make("figcaption", {}, tray, this.#caption),
    );
    byId("projectors").append(this.#figure);
  }

  /**
   * @param {ProjectorState} s
   * @param {number} speed of virtual time
   */
  show(s, speed) {
    if (s.lamp > 0 || s.slot > 0 || s.phase !== "resting") this.#figure.hidden = false;
    this.#figure.classList.toggle("jammed", Boolean(s.fault));
    const doing = s.fault ?? (s.phase === "resting" ? `shutter ${s.shutter ? "open" : "closed"}` : s.phase);
    const hint = s.grid && s.showing ? ". Point at the picture to type its coordinates." : "";
    const lamp = s.lamp ? "" : ", lamp off";
    this.#caption.textContent = `Projector ${s.index + 1}: slot ${s.slot} of ${s.tray}, ${doing}${lamp}${hint}`;

    const wanted = (-360 * (s.slot + (s.phase === "turning" ? s.turn : 0))) / (s.tray + 1);
    this.#angle = wanted + 360 * Math.round((this.#angle - wanted) / 360); // the shorter way
    this.#tray.style.transitionDuration = `${(s.until - s.since) / 1e9 / speed}s`;
    this.#tray.style.rotate = `${this.#angle}deg`;

    const lit = s.shutter && s.lamp > 0 ? `${s.slot} ${s.lamp} ${s.loaded}` : "";
    if (lit === this.#shown) return;
    this.#shown = lit;
    this.#picture.style.visibility = "hidden";
    if (!lit) return;
    this.#picture.onload = () => {
      this.#picture.style.visibility = this.#shown ? "" : "hidden";
    };
    this.#picture.alt = `Slide ${s.slot}`;
    load(this.#picture, this.#link.url(`slide/${s.index}?${Date.now()}`));
    speak(`Slide ${s.slot}`);
  }
}
