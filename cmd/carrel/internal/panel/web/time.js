import { byId, download, typed } from "./dom.js";
import { exported } from "./server.js";

/** @import {Link} from "./link.js" */
/** @import {Clock} from "./types.js" */

/**
 * Returns seconds as h:mm:ss or m:ss.
 * @param {number} seconds
 * @param {number} decimals
 */
export function clockFace(seconds, decimals) {
  const scale = 10 ** decimals;
  const exact = Math.floor(seconds * scale + 1e-6) / scale;
  const [hours, minutes] = [Math.floor(exact / 3600), Math.floor(exact / 60) % 60];
  const rest = (exact % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0");
  return hours ? `${hours}:${`${minutes}`.padStart(2, "0")}:${rest}` : `${minutes}:${rest}`;
}

/** The controls of time, and both clocks. */
export class TimeBar {
  /** The ratio of virtual to wall time. */
  speed = 1;

  #paused = false;
  #choosing = false; // a moment to rewind to
  #speed = typed("speed", HTMLInputElement);
  #rewind = typed("rewind", HTMLInputElement);

  /** @param {Link} link */
  constructor(link) {
    byId("pause").onclick = () => link.send({ do: this.#paused ? "play" : "pause" });
    byId("step").onclick = () => link.send({ do: "step" });
    byId("get-scenario").onclick = () => download(link.url("sitting.txtar"));
    this.#speed.onfocus = () => {
      this.#speed.value = "";
    }; // so that every suggestion is offered
    this.#speed.onchange = () => {
      if (this.#speed.value) link.send({ do: "speed", text: this.#speed.value.trim().replace(",", ".") });
      this.#speed.value = "";
      this.#speed.blur(); // what is typed next is for the terminal
    };
    this.#rewind.oninput = () => {
      this.#choosing = true;
      byId("clocks").textContent = `back to ${clockFace(this.#rewind.valueAsNumber, 1)}`.padEnd(
        byId("clocks").textContent?.length ?? 0,
      );
    };
    this.#rewind.onchange = () => {
      this.#choosing = false;
      link.send({ do: "rewind", number: this.#rewind.valueAsNumber });
    };
    this.#rewind.onblur = () => {
      this.#choosing = false;
    };
  }

  /** @param {Clock} clock */
  show(clock) {
    this.speed = Number(clock.speed) || Infinity;
    this.#paused = clock.paused;
    document.body.classList.toggle("guest", !clock.owner);
    byId("time").classList.toggle("paused", clock.paused);
    byId("pause").textContent = clock.paused ? "Play" : "Pause";
    this.#speed.placeholder = clock.speed;
    if (document.activeElement !== this.#speed) this.#speed.value = clock.speed;
    Object.assign(this.#rewind, { disabled: Boolean(clock.noRewind), title: clock.noRewind ?? "" });
    Object.assign(byId("get-scenario"), { disabled: Boolean(clock.noTest), title: clock.noTest ?? "" });
    byId("rewinding").hidden = Boolean(clock.remote);
    byId("get-scenario").hidden = exported || Boolean(clock.remote); // an exported site has no disk to make one on
    if (this.#choosing) return;
    this.#rewind.value = this.#rewind.max = clock.virtual.toFixed(1);
    this.#rewind.ariaValueText = clockFace(clock.virtual, 0);
    const virtual = clockFace(clock.virtual, clock.paused ? 3 : 0);
    const lag = (1000 * clock.lag).toFixed(1).padStart(4);
    byId("clocks").textContent = `virtual ${virtual}  wall ${clockFace(clock.wall, 0)}  lag ${lag} ms`;
  }
}
