import { byId, typed } from "./dom.js";
import { showShelf } from "./shelf.js";
import { sit } from "./sitting.js";

/** @import {Shelf} from "./types.js" */

const query = new URLSearchParams(location.search);
if (query.has("token")) {
  // a cookie has it now
  query.delete("token");
  history.replaceState(null, "", `?${query}`);
}

/** @type {Shelf} */
const shelf = await (await fetch("shelf")).json();
document.body.classList.toggle("kiosk", shelf.kiosk);

const student = typed("student", HTMLInputElement);
student.value = query.get("student") ?? sessionStorage.getItem("student") ?? "";
student.addEventListener("input", () => sessionStorage.setItem("student", student.value));

const lesson = shelf.sole ? shelf.lessons[0].id : query.get("lesson");
byId("to-shelf").hidden = shelf.sole;
if (lesson) {
  sit(lesson, student.value.trim(), shelf.sole);
} else {
  showShelf(shelf.lessons);
}
