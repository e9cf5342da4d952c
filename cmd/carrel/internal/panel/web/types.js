// The messages of the server, which are defined in the Go files of this package.

/**
 * The shelf.
 * @typedef {{id: string, title: string, about: string, try: string, room: string}} Entry
 * @typedef {{lessons: Entry[], sole: boolean, kiosk: boolean, rehearsal?: boolean,
 *   role: string, desk: boolean, codes: boolean}} Shelf
 * @typedef {{machine: string, kind: string, lines: ?string[], picture: boolean, problem: string}} Cover
 */

/**
 * A frame of text from the server. A part that is absent has not changed.
 * @typedef {object} Update
 * @property {Hello} [hello] all is new
 * @property {Clock} [clock]
 * @property {string[]} [notices]
 * @property {{text: string, command: Command}} [question] whether the command was meant
 * @property {boolean} [idled] a kiosk has been reset
 * @property {Sheet} [paper]
 * @property {Sheet} [copy] of the hard-copy printer
 * @property {ScreenText} [text]
 * @property {ProjectorState[]} [projectors]
 * @property {{slide: number, showing: boolean}} [fiche]
 * @property {{name: string, from: number, length: number}} [sound]
 */

/**
 * @typedef {object} Hello
 * @property {string} seat the secret name of this tab
 * @property {Entry} lesson
 * @property {string} [problem] why the lesson has not started
 * @property {Mistake[]} [mistakes]
 * @property {number} station the one being shown
 * @property {number} own differs from station while watching another
 * @property {string} [machine]
 * @property {string} [model] of the terminal
 * @property {string} [kind] how to draw it: paper, glass or plasma
 * @property {string[]} [keys] its named keys
 * @property {string} [rig]
 * @property {string} [language] of the lesson
 * @property {{model: string, name: string}[]} [terminals] that the rig takes
 * @property {boolean} explain whether this tab may have the pane that says why
 * @property {boolean} asItWas whether today's habits go unforgiven
 */

/**
 * Times are in seconds.
 * @typedef {object} Clock
 * @property {number} virtual
 * @property {number} wall
 * @property {number} lag
 * @property {string} speed
 * @property {boolean} paused
 * @property {boolean} ended
 * @property {string} [failure]
 * @property {boolean} owner
 * @property {string} [noRewind] why the sitting cannot be rewound
 * @property {string} [noTest] why no test can be made of it
 * @property {boolean} [remote] it is on someone else's host, so neither will ever be possible
 * @property {{number: number, student: string}[]} [stations]
 */

/**
 * The parts of an update.
 * @typedef {{file: string, line: number, column: number, message: string, warning: boolean, source: string}} Mistake
 * @typedef {{text: string, column: number, red?: boolean, by: number}} Run
 * @typedef {{torn: boolean, runs: Run[], column: number}} Sheet
 * @typedef {{lines: string[], cursor?: [number, number], blinks?: [number, number][],
 *   page: number, drawn?: string[]}} ScreenText
 * @typedef {{index: number, tray: number, slot: number, turn: number, phase: string, since: number, until: number,
 *   shutter: boolean, lamp: number, loaded: boolean, showing: boolean, fault?: string,
 *   grid?: [number, number]}} ProjectorState
 */

/**
 * What the page sends.
 * @typedef {{do: string, text?: string, wire?: string, x?: number, y?: number, number?: number}} Command
 * @typedef {(command: Command) => void} Send
 */

/**
 * The pane that says why.
 * @typedef {{number: number, input: string, output: string, verdict?: string}} Turn
 * @typedef {{kind: string, text: string, file: string, source: number, line: number, last: number}} Reason
 * @typedef {{changes: number, turns: Turn[], number: number, reasons: Reason[], omitted: number}} Explanation
 */

/**
 * The scope.
 * @typedef {{start: number, end: number, octal: string, text?: string, status?: string, levels?: string}} Signal
 * @typedef {{name: string, contact: boolean, signals: Signal[]}} Lane
 * @typedef {{now: number, live: number, wires: Lane[], reply: {cost: string, seconds: number}[]}} Sweep
 */

/**
 * @typedef {object} Machine A drawing of a terminal.
 * @property {HTMLElement} element
 * @property {(update: Update) => void} show
 * @property {(patches: Uint8Array) => void} [patch]
 * @property {() => void} [close]
 */
export {};
