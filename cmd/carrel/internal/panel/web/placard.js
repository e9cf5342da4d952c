import { byId } from "./dom.js";
import { EXHIBITS } from "./exhibits.js";
import { request } from "./server.js";

/** @import {Cable, Exhibit, Part} from "./exhibits.js" */
/** @import {Link} from "./link.js" */
/** @import {Hello} from "./types.js" */
/** @typedef {{wire: string, line: SVGElement, caption: ?SVGElement, count: ?number}} DrawnWire */

const POLL = 250; // ms
const WIDTH = 360;
const BOX_HEIGHT = 34;
const GAP = 9; // from the middle of a cable to each of its wires

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.textContent = text;
  return element;
}

/** Says what the machine was, and shows the traffic on its wires. */
export class Placard {
  #link;
  #pane = byId("placard");
  /** @type {DrawnWire[]} */ #wires = [];

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    this.#poll();
  }

  /** @param {Hello} hello */
  show(hello) {
    const exhibit = EXHIBITS[hello.rig ?? ""];
    this.#wires = [];
    byId("wiring").replaceChildren();
    if (!exhibit) return;
    byId("placard-name").textContent = exhibit.name;
    byId("placard-when").textContent = exhibit.whereAndWhen;
    byId("placard-story").textContent = exhibit.story;
    byId("old-habits").textContent = exhibit.habits;
    const terminal = hello.terminals?.find(({ model }) => model === hello.model)?.name ?? "Terminal";
    if (exhibit.cables.length) byId("wiring").append(this.#draw(exhibit, terminal));
  }

  /**
   * @param {Exhibit} exhibit
   * @param {string} terminal its name
   */
  #draw({ parts, cables }, terminal) {
    const nameOf = (/** @type {string} */ id) => parts[id].name || terminal;
    const height = Math.max(...Object.values(parts).map((part) => part.y)) + BOX_HEIGHT / 2 + 4;
    const inWords = cables.map(({ from, to }) => `${nameOf(from)} to ${nameOf(to)}`).join("; ");
    const drawing = shape("svg", { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": `Wires: ${inWords}` });
    for (const cable of cables) drawing.append(...this.#drawCable(cable, parts[cable.from], parts[cable.to]));
    for (const [id, { x, y }] of Object.entries(parts)) {
      const width = x < WIDTH / 2 ? 160 : 120;
      drawing.append(shape("rect", { x: x - width / 2, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 5 }));
      drawing.append(shape("text", { x, y, class: "part" }, nameOf(id)));
    }
    return drawing;
  }

  /**
   * Each wire is drawn from its sender, since its dashes move that way.
   * @param {Cable} cable
   * @param {Part} from
   * @param {Part} to
   */
  #drawCable({ forth, back, name }, from, to) {
    const y = (from.y + to.y) / 2;
    const gap = back ? GAP : 0;
    /** @type {SVGElement[]} */
    const shapes = [];
    /** @type {(wire: string, a: Part, b: Part, side: number) => void} */
    const add = (wire, a, b, side) => {
      const ends = { x1: a.x + side * gap, y1: a.y, x2: b.x + side * gap, y2: b.y };
      const line = shape("line", { ...ends, class: "flow", "data-wire": wire });
      const place = { x: a.x + side * (gap + 8), y: y + 9, "text-anchor": side < 0 ? "end" : "start" };
      const caption = back ? shape("text", { ...place, class: "word" }) : null;
      shapes.push(shape("line", ends), line, ...(caption ? [caption] : []));
      this.#wires.push({ wire, line, caption, count: null });
    };
    add(forth, from, to, +1);
    if (back) add(back, to, from, -1);
    if (name) shapes.push(shape("text", { x: from.x + gap + 8, y: y - 10 }, name));
    return shapes;
  }

  async #poll() {
    if (!this.#pane.hidden && !document.hidden && this.#wires.length) {
      const response = await request(this.#link.url("traffic")).catch(() => null);
      if (response?.ok) this.#move(await response.json());
    }
    setTimeout(() => this.#poll(), POLL);
  }

  /** @param {Record<string, {count: number, last?: string}>} flows */
  #move(flows) {
    for (const drawn of this.#wires) {
      const second = flows[`${drawn.wire}2`]; // a second projector shares the first one's line in the drawing
      const count = (flows[drawn.wire]?.count ?? 0) + (second?.count ?? 0);
      const busy = drawn.count !== null && count !== drawn.count;
      drawn.count = count;
      drawn.line.classList.toggle("busy", busy);
      if (drawn.caption) drawn.caption.textContent = busy ? (flows[drawn.wire]?.last ?? "").slice(0, 28) : "";
    }
  }
}
