import { byId, download, make, typed } from "./dom.js";
import { drawLanes, GUTTER } from "./lanes.js";
import { request } from "./server.js";

/** @import {Link} from "./link.js" */
/** @import {Sweep} from "./types.js" */

const POLL = 200; // ms
const [NARROWEST, WIDEST] = [1e-4, 600]; // seconds across

/** A timeline of the wires, the account of the last reply, and the fault buttons. */
export class Scope {
  #link;
  #panel = byId("scope");
  #canvas = typed("lanes", HTMLCanvasElement);
  #wire = typed("wire", HTMLSelectElement);
  #width = 4;
  /** @type {?number} the time at the right edge, or null to follow the traffic */ #end = null;
  /** @type {Sweep} */ #sweep = { now: 0, live: 0, wires: [], reply: [] };

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    const toggle = byId("show-scope");
    toggle.onclick = () => {
      this.#panel.hidden = !this.#panel.hidden;
      toggle.ariaExpanded = `${!this.#panel.hidden}`;
    };
    byId("get-vcd").onclick = () => download(link.url("sitting.vcd"));
    this.#panel.onclick = ({ target }) => {
      if (!(target instanceof HTMLElement)) return;
      const { scope, fault } = target.dataset;
      if (fault) link.send({ do: "fault", wire: this.#wire.value, text: fault });
      if (scope === "in" || scope === "out") this.#zoom(scope === "in" ? 0.5 : 2, this.#end === null ? 1 : 0.5);
      if (scope === "back" || scope === "on") this.#pan(scope === "on" ? 0.5 : -0.5);
      if (scope === "live") this.#look(this.#end === null ? this.#sweep.live : null);
    };
    const across = () => this.#canvas.clientWidth - GUTTER;
    this.#canvas.onwheel = (event) => {
      event.preventDefault();
      this.#zoom(2 ** (event.deltaY / 200), Math.max(event.offsetX - GUTTER, 0) / across());
    };
    let dragged = 0;
    this.#canvas.onpointerdown = (event) => {
      dragged = event.clientX;
      this.#canvas.setPointerCapture(event.pointerId);
    };
    this.#canvas.onpointermove = (event) => {
      if (!this.#canvas.hasPointerCapture(event.pointerId)) return;
      this.#pan((dragged - event.clientX) / across());
      dragged = event.clientX;
    };
    this.#poll();
  }

  get #edge() {
    return this.#end ?? this.#sweep.live;
  }

  /**
   * @param {number} factor
   * @param {number} pivot the place that stays still, from 0 at the left to 1
   */
  #zoom(factor, pivot) {
    const width = Math.min(Math.max(this.#width * factor, NARROWEST), WIDEST);
    const end = this.#edge + (1 - pivot) * (width - this.#width);
    this.#width = width;
    this.#look(pivot === 1 ? this.#end : end);
  }

  /** @param {number} widths */
  #pan(widths) {
    this.#look(this.#edge + widths * this.#width);
  }

  /** @param {?number} end */
  #look(end) {
    this.#end = end === null || end > this.#sweep.now ? null : Math.max(end, NARROWEST);
    byId("live").ariaPressed = `${this.#end === null}`;
    drawLanes(this.#canvas, this.#sweep.wires, this.#edge - this.#width, this.#edge);
  }

  async #poll() {
    if (!this.#panel.hidden && !document.hidden) {
      const response = await request(this.#link.url(`scope?width=${this.#width}&end=${this.#end ?? 0}`)).catch(
        () => null,
      );
      if (response?.ok) this.#show(await response.json());
    }
    setTimeout(() => this.#poll(), POLL);
  }

  /** @param {Sweep} sweep */
  #show(sweep) {
    this.#sweep = sweep;
    this.#look(this.#end);
    const names = sweep.wires.map((wire) => wire.name);
    if (`${names}` !== `${[...this.#wire.options].map((option) => option.value)}`) {
      this.#wire.replaceChildren(...names.map((name) => new Option(name, name, false, name.endsWith(".down"))));
    }
    const shares = sweep.reply.filter((share) => share.seconds > 0);
    const bar = make("div", { className: "shares" });
    for (const { cost, seconds } of shares)
      bar.appendChild(make("span", { className: `cost-${cost}` })).style.flexGrow = `${1e6 * seconds}`;
    const total = shares.reduce((sum, share) => sum + share.seconds, 0);
    byId("reply").replaceChildren(
      bar,
      total ? `From the last key to the end of the reply: ${span(total)}` : "No reply to the last key yet.",
      ...shares.map(({ cost, seconds }) =>
        make("span", {}, make("i", { className: `cost-${cost}` }), `${cost} ${span(seconds)}`),
      ),
    );
  }
}

/** @param {number} seconds */
function span(seconds) {
  return seconds >= 1 ? `${seconds.toFixed(2)} s` : `${(1000 * seconds).toFixed(seconds < 0.01 ? 2 : 0)} ms`;
}
