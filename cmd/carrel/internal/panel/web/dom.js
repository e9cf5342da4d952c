// Text from a lesson or a student only ever becomes a text node.

import { request } from "./server.js";

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node|string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Returns an element that index.html has.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function typed(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/** @param {string} id */
export const byId = (id) => typed(id, HTMLElement);

/** What lasts through a reload. A browser may refuse a page in an iframe even that. */
export const session = (() => {
  try {
    return sessionStorage;
  } catch {
    /** @type {Map<string, string>} */
    const items = new Map();
    return {
      getItem: (/** @type {string} */ key) => items.get(key) ?? null,
      setItem: items.set.bind(items),
      removeItem: items.delete.bind(items),
    };
  }
})();

/**
 * Shows a message for long enough to read it, and not twice at once.
 * @param {string} message
 */
export function notify(message) {
  const notices = byId("notices");
  const note = make("p", {}, message);
  [...notices.children].find((old) => old.textContent === message)?.remove();
  notices.append(note);
  setTimeout(() => note.remove(), 4000 + 50 * message.length);
}

/**
 * Has a screen reader say something.
 * @param {string} text
 */
export function speak(text) {
  const log = byId("spoken");
  if (text.trim()) log.append(make("p", {}, text.trim()));
  while (log.children.length > 100) log.children[0].remove();
}

/**
 * Saves one of the server's files, or says why it cannot be had.
 * @param {string} url
 */
export async function download(url) {
  const response = await request(url);
  if (!response.ok) return notify(await response.text());
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: url.slice(url.lastIndexOf("/") + 1) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Reports whether a line looks like prose that was broken for want of room.
 * @param {string} line
 * @param {number} columns of a full line
 */
export function runsOn(line, columns) {
  const longestWord = 14;
  const text = line.trimEnd();
  return text.length > columns - longestWord && !/\S {3}|[.?!:]$|QQ$/.test(text);
}
