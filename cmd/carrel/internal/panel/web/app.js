import { byId, notify, session, typed } from "./dom.js";
import { request } from "./server.js";
import { showRehearsal, showShelf } from "./shelf.js";
import { signOn } from "./signon.js";
import { sit } from "./sitting.js";

/** @import {Shelf} from "./types.js" */

const query = new URLSearchParams(location.search);
if (query.has("token") || query.has("teacher")) {
  // a cookie has it now
  query.delete("token");
  query.delete("teacher");
  history.replaceState(null, "", `?${query}`);
}

byId("loading").textContent = "Switching on…";
addEventListener("enginetrouble", (event) => {
  const { detail } = /** @type {CustomEvent<string>} */ (event);
  byId("loading").textContent = detail;
  if (byId("loading").hidden) notify(detail);
});

// A phone's keyboard covers part of the window, and the line being typed must stay above it.
visualViewport?.addEventListener("resize", () => {
  if (visualViewport?.scale !== 1) return; // the person has zoomed in
  document.body.style.setProperty("--window-height", `${visualViewport.height}px`);
});

/** @type {Shelf} */
const shelf = await (await request("shelf")).json();
byId("loading").hidden = true;
document.body.classList.toggle("kiosk", shelf.kiosk);

const student = typed("student", HTMLInputElement);
student.value = query.get("student") ?? session.getItem("student") ?? "";
student.addEventListener("input", () => session.setItem("student", student.value));

const name = await signOn(shelf, student);
const lesson = shelf.sole ? shelf.lessons[0].id : query.get("lesson");
byId("to-shelf").hidden = shelf.sole;
if (lesson) {
  sit(lesson, name, shelf.sole);
} else {
  showShelf(shelf.lessons);
  if (shelf.rehearsal) showRehearsal();
}
