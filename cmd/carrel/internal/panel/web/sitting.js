import { byId, make, notify, typed } from "./dom.js";
import { Keyboard } from "./keyboard.js";
import { Link } from "./link.js";
import { paper } from "./paper.js";
import { Placard } from "./placard.js";
import { plasma } from "./plasma.js";
import { Projector } from "./projector.js";
import { Scope } from "./scope.js";
import { finish } from "./server.js";
import { Sound } from "./sound.js";
import { textScreen } from "./textscreen.js";
import { TimeBar } from "./time.js";
import { Tools } from "./tools.js";
import { Why } from "./why.js";

/** @import {Clock, Command, Hello, Machine, Mistake} from "./types.js" */

/**
 * Plays a lesson in this tab.
 * @param {string} lesson
 * @param {string} student
 * @param {boolean} sole whether there is no shelf to go back to
 */
export function sit(lesson, student, sole) {
  const link = new Link(lesson, student);
  const send = (/** @type {Command} */ command) => link.send(command);
  const sound = new Sound();
  const keyboard = new Keyboard((command) => {
    sound.key();
    document.body.classList.add("begun"); // a phone then has no more room for the advice
    send(command);
  });
  const tools = new Tools(send, sound, () => keyboard.focus());
  const why = new Why(link);
  const placard = new Placard(link);
  const time = new TimeBar(link);
  const stations = typed("stations", HTMLSelectElement);
  new Scope(link);

  /** @type {?Hello} */ let hello = null;
  /** @type {?Machine} */ let terminal = null;
  /** @type {?Machine} */ let copier = null;
  /** @type {Projector[]} */ let projectors = [];

  const toShelf = async () => {
    link.leave();
    await finish();
    location.search = "";
  };
  byId("to-shelf").onclick = toShelf;
  byId("again").onclick = byId("replay").onclick = () => {
    send({ do: "again" });
    keyboard.focus();
  };
  stations.onchange = () => send({ do: "watch", number: Number(stations.value) });
  byId("sitting").hidden = false;

  /** @param {Hello} h */
  function begin(h) {
    hello = h;
    document.title = `${h.lesson.title} · Carrel`;
    byId("title").textContent = h.lesson.title;
    byId("machine").textContent = h.machine ? `${h.machine} · station ${h.station}` : "";
    byId("stage").dataset.kind = h.kind ?? "";
    document.body.classList.toggle("unstarted", !h.kind);
    showMistakes(h.mistakes ?? []);
    for (const id of ["terminal", "projectors", "copy", "spoken"]) byId(id).replaceChildren();
    terminal?.close?.();
    copier = null;
    projectors = [];
    terminal = h.kind === "plasma" ? plasma(link) : h.kind === "glass" ? textScreen() : h.kind ? paper("paper") : null;
    if (terminal) byId("terminal").append(terminal.element);
    keyboard.fit(h);
    tools.fit(h);
    why.reset();
    placard.show(h);
    document.body.classList.remove("begun");
    byId("provenance").textContent = `${provenance(h)} The machine is a model, made to keep the original's pace.`;
  }

  link.onUpdate = (update) => {
    if (update.idled && !sole) return toShelf();
    const toWatch = update.hello && !hello && new URLSearchParams(location.search).get("watch"); // from the desk
    if (toWatch) link.send({ do: "watch", number: Number(toWatch) });
    if (update.question && confirm(update.question.text)) link.send(update.question.command);
    if (update.hello) begin(update.hello);
    if (update.clock && hello) {
      time.show(update.clock);
      advise(hello, update.clock);
      listStations(stations, hello, update.clock);
    }
    update.notices?.forEach(notify);
    sound.hear(update);
    terminal?.show(update);
    if (update.copy?.runs.length && !copier) {
      copier = paper("copy");
      byId("copy").append(make("h2", {}, "Hard copy"), copier.element);
    }
    copier?.show(update);
    for (const state of update.projectors ?? []) {
      (projectors[state.index] ??= new Projector(link, state)).show(state, time.speed);
    }
  };
  link.onDots = (patches) => terminal?.patch?.(patches);
  link.onTrouble = (message) => setAdvice(message, true);
}

/**
 * @param {string} text
 * @param {boolean} urgent
 */
function setAdvice(text, urgent) {
  const advice = byId("advice");
  if (advice.textContent === text) return;
  advice.role = urgent ? "alert" : null;
  advice.className = urgent ? "ended" : "";
  advice.textContent = text;
}

/**
 * @param {Hello} hello
 * @param {Clock} clock
 */
function advise(hello, clock) {
  const watching = hello.station !== hello.own;
  const over = clock.ended && !clock.failure && !watching;
  byId("ended").hidden = !over;
  if (hello.problem) setAdvice(hello.problem, true);
  else if (watching) setAdvice(`You are watching station ${hello.station}.`, true);
  else if (clock.failure) setAdvice(`The lesson stopped: ${clock.failure}`, true);
  else if (clock.paused) setAdvice("Time is paused.", true);
  else setAdvice(over ? "" : `${provenance(hello)} ${hello.lesson.try}`, false);
}

/**
 * Says what the lesson is. Only of a built-in one do we know that it is modern.
 * @param {Hello} hello
 */
function provenance({ lesson, language }) {
  if (!language) return "Someone else's computer, at the pace of a period terminal.";
  const builtIn = lesson.id.startsWith("builtin:");
  return builtIn ? `A modern lesson in a period language, ${language}.` : `A lesson in a period language, ${language}.`;
}

/**
 * @param {HTMLSelectElement} select
 * @param {Hello} hello
 * @param {Clock} clock
 */
function listStations(select, hello, clock) {
  const stations = clock.stations ?? [];
  const listed = JSON.stringify([stations, hello.station]);
  if (select.dataset.listed === listed) return;
  select.dataset.listed = listed;
  select.hidden = stations.length < 2;
  select.replaceChildren(
    ...stations.map(
      ({ number, student }) =>
        new Option(
          number === hello.own ? `Your station (${number})` : `Watch ${number}: ${student}`,
          `${number}`,
          false,
          number === hello.station,
        ),
    ),
  );
}

/** @param {Mistake[]} mistakes */
function showMistakes(mistakes) {
  const list = byId("mistakes");
  list.hidden = mistakes.length === 0;
  list.replaceChildren(
    ...mistakes.flatMap((m) => {
      const lead = [...m.source]
        .slice(0, m.column - 1)
        .join("")
        .replace(/[^\t]/g, " ");
      return [
        make("p", { className: m.warning ? "warning" : "" }, `${m.file}, line ${m.line}: ${m.message}`),
        make("pre", {}, m.source ? `${m.source}\n${lead}^` : ""),
      ];
    }),
  );
}
