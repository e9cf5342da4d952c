import { byId, make } from "./dom.js";
import { load, request } from "./server.js";

/** @import {Cover, Entry} from "./types.js" */

/** @param {Entry[]} lessons */
export function showShelf(lessons) {
  lessons.forEach((lesson, i) => {
    const heading = make("h2", { className: lesson.room.startsWith("Tools") ? "tools" : "" }, lesson.room);
    if (lesson.room !== lessons[i - 1]?.room) byId("lessons").append(heading);
    byId("lessons").append(card(lesson));
  });
  byId("shelf").hidden = false;
}

/** Adds the built-in slide show, which is no lesson and has a page of its own. */
export function showRehearsal() {
  const cover = make("div", { className: "cover" }, make("img", { alt: "", src: "rehearsal/picture/0/2" }));
  const about = "Dissolving views, rehearsed on models of the projectors and blended as on a wall.";
  const machine = make("p", { className: "on" }, "Three Ektapros");
  const parts = [make("h3", {}, "The lighthouse"), machine, make("p", {}, about)];
  const link = make("a", { className: "card", href: "rehearsal/" }, cover, ...parts);
  byId("lessons").append(make("h2", {}, "Slide shows"), link);
}

/** @param {Entry} lesson */
function card(lesson) {
  const query = new URLSearchParams({ lesson: lesson.id });
  const cover = make("div", { className: "cover", ariaHidden: "true" });
  const machine = make("p", { className: "on" });
  request(`cover?${query}`)
    .then((response) => response.json())
    .then((/** @type {Cover} */ c) => {
      machine.textContent = c.problem ? "Has mistakes: open it to see them" : c.machine;
      cover.classList.toggle("plasma-cover", c.kind === "plasma");
      if (c.picture) return load(cover.appendChild(make("img", { alt: "" })), `cover?${query}&picture`);
      const text = c.problem || (c.lines ?? []).join(c.kind === "paper" ? " " : "\n").trim();
      cover.classList.add(c.problem ? "broken" : c.kind);
      cover.classList.toggle("brief", c.kind === "paper" && text.length < 130);
      cover.append(make("pre", {}, text));
    });
  return make(
    "a",
    { className: "card", href: `?${query}` },
    cover,
    make("h3", {}, lesson.title),
    machine,
    make("p", {}, lesson.about),
  );
}
