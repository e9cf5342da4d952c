// Shows the status of a running show, and sends it orders.

import { byId, call, Card, CueTable, formatTime, make, setText } from "./common.js";

/**
 * @typedef {{name: string, kind: string, port: string, model?: string, tray: number, slot: number, sure: boolean,
 *   empty: boolean, lamp: number, lampHours: number, fault?: string}} Projector
 * @typedef {{show: string, state: string, round: number, cue: number, cues: number, at: number, length?: number,
 *   late: number, missed: number, projectors: Projector[], faults: string[],
 *   notices: {time: string, text: string}[]}} Status
 */

const POLL = 300; // milliseconds

/** @type {Record<string, string>} */
const STATES = {
  cueing: "Moving the trays into place",
  playing: "Playing",
  paused: "Paused",
  waiting: "Waiting for a trigger",
  over: "Over",
};

class ProjectorCard extends Card {
  #hours = make("p", { className: "dim" });
  #wiring = make("p", { className: "dim" });
  #fault = make("p", { className: "bad" });

  /** @param {string} name */
  constructor(name) {
    super(name);
    const renew = () => {
      if (confirm(`Count the hours of projector ${name}'s lamp from 0?`)) order(`new-lamp/${encodeURIComponent(name)}`);
    };
    this.element.append(this.#fault, this.#hours, this.#wiring, make("button", { onclick: renew }, "New lamp"));
  }

  /** @param {Projector} p */
  update(p) {
    let tray = p.empty ? `Slot ${p.slot}, empty` : `Slide ${p.slot}`;
    if (!p.sure) tray = `Last at slot ${p.slot}`;
    this.show(tray, p.lamp);
    this.element.classList.toggle("faulty", Boolean(p.fault));
    setText(this.#fault, p.fault ?? "");
    setText(this.#hours, `Lamp lit for ${p.lampHours.toFixed(2)} hours`);
    setText(this.#wiring, `${p.model ?? p.kind}, on ${p.port}`);
  }
}

/** @type {ProjectorCard[]} */
let cards = [];
let table = new CueTable([], () => {});
let stale = true; // the show may be another than the one that the page was built for
let noticed = "";

/** @param {Status} status */
async function rebuild(status) {
  table = new CueTable(await call("cues"), (cue) => order(`cue/${cue.number}`));
  byId("projectors").replaceChildren();
  cards = status.projectors.map((p) => new ProjectorCard(p.name));
  document.title = status.show;
  setText(byId("title"), status.show);
  stale = false;
}

/** @param {Status} status */
function show(status) {
  const length = status.length ? ` of ${formatTime(status.length)}` : "";
  setText(byId("state"), STATES[status.state]);
  const place = `round ${status.round}, cue ${status.cue} of ${status.cues}`;
  setText(byId("clock"), `${place}, ${formatTime(status.at)}${length}`);
  setText(byId("verdict"), status.faults.length ? "Needs attention" : "All is well");
  byId("verdict").className = status.faults.length ? "bad" : "good";
  setText(byId("tally"), `Since the show began, ${status.late} late and ${status.missed} missed.`);
  const held = status.state === "paused" || status.state === "waiting";
  setText(byId("play"), status.state === "waiting" ? "Go" : held ? "Resume" : "Pause");
  byId("play").onclick = () => order(held ? "resume" : "pause");
  cards.forEach((card, i) => card.update(status.projectors[i]));
  table.mark(status.cue);
  const lines = status.notices.map((notice) => `${new Date(notice.time).toLocaleString()}: ${notice.text}`);
  if (lines.join() !== noticed) byId("notices").replaceChildren(...lines.map((line) => make("li", {}, line)));
  noticed = lines.join();
}

/** @param {string} route */
async function order(route) {
  try {
    show(await call(route, "POST"));
    setText(byId("error"), "");
  } catch (error) {
    setText(byId("error"), error instanceof Error ? error.message : String(error));
  }
}

async function poll() {
  try {
    /** @type {Status} */
    const status = await call("status");
    if (stale || status.cues !== table.size) await rebuild(status);
    show(status);
  } catch {
    stale = true;
    setText(byId("verdict"), "The show does not answer");
    byId("verdict").className = "bad";
  }
  byId("main").inert = stale;
  byId("main").style.opacity = stale ? "0.4" : "";
  setTimeout(poll, POLL);
}

byId("prev").onclick = () => order("prev");
byId("next").onclick = () => order("next");
poll();
