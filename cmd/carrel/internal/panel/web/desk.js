// The teacher's desk. It asks the server for the whole of it each second, and
// redraws only the rows that have changed, so that a button stays under the pointer.

import { byId, make, notify, typed } from "./dom.js";

/**
 * @typedef {{number: number, student: string, state: string, stuck?: string, place: string, answers: number,
 *   answer: string, verdict: string, showing: string, quiet: number}} Station
 * @typedef {{id: string, title: string, revised: boolean, mistake?: string, stations: Station[]}} Lesson
 * @typedef {{count: number, students: number, lesson: string, place: string, answer: string}} Surprise
 * @typedef {{name: string, code?: string, answers: number, last?: string}} Student
 * @typedef {{kiosk: boolean, address: string, rights: string[], allowed: string[], trouble?: string,
 *   lessons: Lesson[], surprises: Surprise[], students: Student[]}} Desk
 * @typedef {{at: string, lesson: string, place?: string, answer?: string, verdict?: string, reply?: string}} Turn
 */

/** @type {Record<string, string>} */
const RIGHTS = {
  explain: "Ask why the lesson replied as it did. This shows its source, and so its answers",
  programs: "Type programs, in ELIZA's $ or in TRAC. These can read the files beside a lesson, and GLURP's data base",
  tools: "Open the built-in tools, which run typed programs",
  calc: "Use TERM-calc on PLATO",
  author: "Be authors on PLATO, who can step through a lesson and, with TERM-calc, read its variables",
  supervisor: "Give commands to CTSS, such as WHO",
  common: "Share TUTOR's commons and datasets between stations, which a reset then does not clear",
};

const STATION_HEADINGS = ["Station", "Student", "State", "Where", "Answers", "Last answer", "The lesson says", ""];

/**
 * Has the server do something, and says why if it will not.
 * @param {string} path
 * @param {Record<string, string>} values
 */
async function order(path, values) {
  const response = await fetch(path, { method: "POST", body: new URLSearchParams(values) });
  if (!response.ok) notify(await response.text());
  await refresh();
}

/**
 * @param {string} kind of record
 * @param {string} student or "" for all
 */
async function saveCSV(kind, student) {
  const response = await fetch(`desk/csv/${kind}.csv?${new URLSearchParams({ student })}`);
  if (!response.ok) return notify(await response.text());
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: `${student ? `${student} ` : ""}${kind}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @type {(label: string, onclick: () => void) => HTMLElement} */
const button = (label, onclick) => make("button", { type: "button", onclick }, label);

/** @type {(text: string | number | undefined, className?: string) => HTMLElement} */
const cell = (text, className = "") => make("td", { className }, `${text ?? ""}`.trim());

/** @type {(time?: string) => string} */
const when = (time) => (time ? new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "short" }) : "");

/** @type {WeakMap<Element, string>} what each element was made from */
const madeFrom = new WeakMap();

/**
 * Gives a parent one child for each item, keeping those whose item is as it was.
 * @template T
 * @param {Element} parent
 * @param {T[]} items
 * @param {(item: T) => Element} draw
 */
function show(parent, items, draw) {
  const old = [...parent.children];
  items.forEach((item, i) => {
    const source = JSON.stringify(item);
    if (old[i] && madeFrom.get(old[i]) === source) return;
    const element = draw(item);
    madeFrom.set(element, source);
    if (old[i]) old[i].replaceWith(element);
    else parent.append(element);
  });
  for (const extra of old.slice(items.length)) extra.remove();
}

/** @param {Omit<Lesson, "stations">} lesson */
function drawLesson(lesson) {
  const restart = () => {
    if (confirm(`Start ${lesson.title} again for everyone in it?`)) order("desk/restart", { lesson: lesson.id });
  };
  const news = lesson.mistake ?? (lesson.revised ? "Saved: each has the new text at their next start." : "");
  return make("div", {},
    make("header", {}, make("h2", {}, lesson.title), button("Restart everyone now", restart)),
    make("p", { className: lesson.mistake ? "problem" : "" }, news),
    make("table", {},
      make("thead", {}, make("tr", {}, ...STATION_HEADINGS.map((heading) => make("th", {}, heading)))),
      make("tbody")));
}

/** @type {(lesson: string, station: Omit<Station, "quiet">) => Element} */
function drawStation(lesson, s) {
  const station = `${s.number}`;
  const watch = make("a", { href: `./?${new URLSearchParams({ lesson, watch: station })}`, target: "_blank" }, "Watch");
  const dismiss = () => {
    if (confirm(`Sign off ${s.student || "this station"}?`)) order("desk/dismiss", { lesson, station });
  };
  return make("tr", { className: s.stuck ? "stuck" : "" },
    cell(s.number), cell(s.student), cell(s.stuck ? `stuck: ${s.stuck}` : s.state), cell(s.place), cell(s.answers),
    cell(s.verdict ? `${s.answer} (${s.verdict})` : s.answer, `typed ${s.verdict}`),
    cell(s.showing.replace(/\s+/g, " "), "typed"),
    make("td", {}, watch, button("Sign off", dismiss)));
}

/** @param {Student} s */
function drawStudent(s) {
  const erase = () => {
    if (confirm(`Erase for good all that is kept of ${s.name}?`)) order("desk/erase", { student: s.name });
  };
  return make("tr", {}, cell(s.name), cell(s.code, "code typed"), cell(s.answers), cell(when(s.last)),
    make("td", {}, button("Transcript", () => showTranscript(s.name)), button("Erase", erase)));
}

/** @param {string} student */
async function showTranscript(student) {
  const response = await fetch(`desk/transcript?${new URLSearchParams({ student })}`);
  if (!response.ok) return notify(await response.text());
  /** @type {Turn[]} */
  const turns = await response.json();
  byId("whose").textContent = student;
  byId("get-transcript").onclick = () => saveCSV("transcripts", student);
  show(byId("turns"), turns, (t) => make("tr", {},
    cell(when(t.at)), cell(t.lesson), cell(t.place), cell(t.answer, "typed"),
    cell(t.verdict, t.verdict), cell(t.reply, "typed")));
  typed("transcript", HTMLDialogElement).showModal();
}

/** @param {{name: string, checked: boolean}} right */
function drawRight({ name, checked }) {
  const onchange = () => {
    const ticked = [...byId("rights").querySelectorAll("input")].filter((box) => box.checked);
    order("desk/allow", { rights: ticked.map((box) => box.name).join() });
  };
  return make("label", {}, make("input", { type: "checkbox", name, checked, onchange }), ` ${RIGHTS[name] ?? name}`);
}

/** @param {Desk} desk */
function draw(desk) {
  const stations = desk.lessons.flatMap((lesson) => lesson.stations);
  const stuck = stations.filter((s) => s.stuck).length;
  byId("summary").textContent = `${stations.length} signed on, ${stuck} stuck`;
  byId("address").textContent = location.origin + desk.address;
  document.body.classList.toggle("for-kiosk", desk.kiosk);

  show(byId("now"), desk.lessons.map(({ stations: _, ...lesson }) => lesson), drawLesson);
  byId("now").querySelectorAll("tbody").forEach((rows, i) => {
    const { id, stations } = desk.lessons[i];
    const stuckFirst = stations.toSorted((a, b) => Number(!a.stuck) - Number(!b.stuck));
    show(rows, stuckFirst.map(({ quiet: _, ...s }) => s), (s) => drawStation(id, s));
  });
  show(byId("surprises"), desk.surprises, (s) =>
    make("tr", {}, cell(s.answer, "typed"), cell(s.count), cell(s.students), cell(s.lesson), cell(s.place)));
  show(byId("students"), desk.students, drawStudent);
  byId("codes-switch").hidden = byId("get-codes").hidden = !desk.students.some((s) => s.code);
  show(byId("rights"), desk.rights.map((name) => ({ name, checked: desk.allowed.includes(name) })), drawRight);
}

async function refresh() {
  const response = await fetch("desk/stations").catch(() => null);
  /** @type {?Desk} */
  const desk = response?.ok ? await response.json() : null;
  byId("desk").hidden = !desk;
  const refusal = response ? "Open the teacher's address, which carrel serve printed." : "The server does not answer.";
  byId("trouble").textContent = desk ? (desk.trouble ?? "") : refusal;
  if (desk) draw(desk);
}

history.replaceState(null, "", location.pathname); // a cookie has any key that was in the address
for (const element of document.querySelectorAll("button")) {
  const kind = element.dataset.csv;
  if (kind) element.onclick = () => saveCSV(kind, "");
}
byId("close-transcript").onclick = () => typed("transcript", HTMLDialogElement).close();
byId("sign-out").onclick = () => order("signout", {});
byId("erase-all").onclick = () => {
  const warning = "Erase for good every student's answers, scores and files, and what lessons keep for the class?";
  if (confirm(warning)) order("desk/erase", { all: "true" });
};
for (;;) {
  await refresh();
  await new Promise((resolve) => setTimeout(resolve, 1000));
}
