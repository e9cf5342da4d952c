// Who is at this tab, in a class: a student's signing on, and the teacher's way to the desk.

import { byId, make, session } from "./dom.js";

/** @import {Shelf} from "./types.js" */

const KEPT =
  "Your name, what you answer and how far you get are kept on your teacher's computer. " +
  "Your teacher can see them and your screen, and can erase them if you ask.";

/**
 * Puts a link or a button in the headers of the shelf and of a lesson.
 * @param {() => HTMLElement} control
 */
function offer(control) {
  byId("shelf").querySelector("header")?.append(control());
  byId("tools").append(control());
}

/**
 * Forgets the student, and asks again who is here.
 * @param {string} [why]
 */
export function signOff(why = "") {
  for (const key of ["student", "code"]) session.removeItem(key);
  session.setItem("signed off", why);
  const query = new URLSearchParams(location.search);
  query.delete("student");
  history.replaceState(null, "", `?${query}`);
  location.reload();
}

/**
 * Returns the name to sign on with, having first asked a student for it.
 * @param {Shelf} shelf
 * @param {HTMLInputElement} field the shelf's own, which one person may fill in or not
 */
export async function signOn(shelf, field) {
  if (shelf.desk) offer(() => make("a", { href: "desk.html", className: "to-desk" }, "Desk"));
  if (shelf.role !== "student") return field.value.trim();
  field.closest("label")?.setAttribute("hidden", "");
  const name = session.getItem("student") ?? (await ask(shelf.codes, field.value));
  const leave = () => {
    dispatchEvent(new Event("signoff"));
    signOff();
  };
  offer(() => make("button", { type: "button", className: "sign-off", onclick: leave }, `Sign off ${name}`));
  return name;
}

/**
 * Shows the form until the server has accepted it.
 * @param {boolean} needsCode
 * @param {string} suggested
 * @returns {Promise<string>}
 */
function ask(needsCode, suggested) {
  const plain = { required: true, autocomplete: /** @type {const} */ ("off"), spellcheck: false };
  const name = make("input", { ...plain, name: "student", maxLength: 60, value: suggested });
  const code = make("input", { ...plain, name: "code", autocapitalize: "characters" });
  const problem = make("p", { role: "alert", className: "problem" });
  const complain = (/** @type {string} */ text) => {
    problem.textContent = text && `${text[0].toUpperCase()}${text.slice(1).trim()}.`;
  };
  complain(session.getItem("signed off") ?? "");
  session.removeItem("signed off");
  const form = make("form", { id: "signon" }, make("h1", {}, "Sign on"), make("label", {}, "Your name", name));
  if (needsCode) form.append(make("label", {}, "Your code", code));
  form.append(make("button", {}, "Sign on"), problem, make("p", { className: "kept" }, KEPT));
  document.body.append(form);
  name.focus();

  return new Promise((resolve) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      const body = new URLSearchParams({ student: name.value, code: code.value });
      const response = await fetch("signon", { method: "POST", body }).catch(() => null);
      if (!response?.ok) return complain((await response?.text()) ?? "the server does not answer");
      const student = await response.json();
      session.setItem("student", student);
      session.setItem("code", code.value);
      form.remove();
      resolve(student);
    };
  });
}
