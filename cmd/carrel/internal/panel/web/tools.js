import { byId, typed } from "./dom.js";

/** @import {Sound} from "./sound.js" */
/** @import {Hello, Send} from "./types.js" */

/** The panes beside the machine, of which one is open at a time. Each has a button named show-PANE. */
const PANES = ["why", "placard"];

/** The buttons above the machine, and the settings on its placard. */
export class Tools {
  #terminals = typed("terminals", HTMLSelectElement);
  #asItWas = typed("as-it-was", HTMLInputElement);

  /**
   * @param {Send} send
   * @param {Sound} sound
   * @param {() => void} backToKeyboard
   */
  constructor(send, sound, backToKeyboard) {
    for (const pane of PANES) {
      byId(`show-${pane}`).onclick = () => this.#open(byId(pane).hidden ? pane : "");
      byId(`close-${pane}`).onclick = () => {
        this.#open("");
        byId(`show-${pane}`).focus();
      };
    }
    const soundButton = byId("sound");
    soundButton.onclick = () => {
      const on = soundButton.ariaPressed !== "true";
      soundButton.ariaPressed = `${on}`;
      sound.turn(on);
    };
    this.#terminals.onchange = () => {
      send({ do: "terminal", text: this.#terminals.value });
      this.#terminals.value = this.#terminals.dataset.model ?? ""; // a new hello comes if it is granted
      backToKeyboard();
    };
    this.#asItWas.onchange = () => send({ do: "habits", text: this.#asItWas.checked ? "as it was" : "today" });

    // On a small screen the buttons are in a menu, which any choice closes.
    const menu = byId("show-tools");
    byId("sitting").addEventListener("click", ({ target }) => {
      menu.ariaExpanded = `${target === menu && menu.ariaExpanded !== "true"}`;
    });
  }

  /** @param {Hello} hello */
  fit(hello) {
    const terminals = hello.terminals ?? [];
    this.#terminals.replaceChildren(...terminals.map(({ model, name }) => new Option(name, model)));
    this.#terminals.value = this.#terminals.dataset.model = hello.model ?? "";
    byId("choose-terminal").hidden = terminals.length < 2;
    this.#asItWas.checked = hello.asItWas;
    byId("show-why").hidden = !hello.explain;
    if (!hello.explain && !byId("why").hidden) this.#open("");
  }

  /** @param {string} chosen a pane, or "" for none */
  #open(chosen) {
    for (const pane of PANES) {
      byId(pane).hidden = pane !== chosen;
      byId(`show-${pane}`).ariaExpanded = `${pane === chosen}`;
    }
  }
}
