// What the placards say, and how each machine's wires are drawn.

/**
 * A box in a diagram, by its middle. The drawing is 360 wide.
 * @typedef {{x: number, y: number, name: string}} Part
 *
 * A cable between two parts. It has a wire each way, named as the route "traffic" names them.
 * @typedef {{from: string, to: string, forth: string, back?: string, name?: string}} Cable
 *
 * @typedef {object} Exhibit
 * @property {string} name
 * @property {string} whereAndWhen
 * @property {string} story
 * @property {string} habits how an answer was sent, for someone who has chosen "as it was"
 * @property {Record<string, Part>} parts one of which is the terminal
 * @property {Cable[]} cables
 */

const LEFT = 100;
const RIGHT = 295;

/** @type {Record<string, Exhibit>} by the rig's name */
export const EXHIBITS = {
  ctss: {
    name: "The Compatible Time-Sharing System",
    whereAndWhen: "MIT, Cambridge, Massachusetts, 1966 to 1968",
    story:
      "One IBM 7094 served some thirty people at once, each at a typewriter on a telephone line. " +
      "It ran one program at a time and kept the others on a drum, so a reply had to wait its turn. " +
      "Joseph Weizenbaum wrote ELIZA here, and a later ELIZA was made for teaching.",
    habits: 'ELIZA takes two Returns to send, and TRAC an apostrophe. For ELIZA, ? wipes out the line and " a letter.',
    parts: {
      host: { x: LEFT, y: 22, name: "IBM 7094" },
      lines: { x: LEFT, y: 112, name: "IBM 7750" },
      terminal: { x: LEFT, y: 202, name: "" },
      projector: { x: RIGHT, y: 22, name: "Slide projector" },
    },
    cables: [
      { from: "host", to: "lines", forth: "channele.write", back: "channele.read", name: "data channel" },
      { from: "lines", to: "terminal", forth: "down", back: "up", name: "telephone line" },
      { from: "host", to: "projector", forth: "projector" },
    ],
  },
  thor: {
    name: "THOR and the IBM 7090",
    whereAndWhen: "Stanford University, California, 1967",
    story:
      "A small PDP-1 looked after the consoles, under the time-sharing system THOR. The lesson itself ran on a " +
      "large IBM 7090, to which the PDP-1 looked like a pair of tape drives. Kenneth Colby and Horace Enea used " +
      "the two to hold interviews. Much of this model is a reconstruction.",
    habits: "Return only starts a new line. A slash ( / ) sends.",
    parts: {
      host: { x: LEFT, y: 22, name: "IBM 7090" },
      front: { x: LEFT, y: 112, name: "PDP-1" },
      terminal: { x: LEFT, y: 202, name: "" },
      disk: { x: RIGHT, y: 22, name: "1301 disk" },
      drum: { x: RIGHT, y: 112, name: "Drum" },
    },
    cables: [
      { from: "host", to: "front", forth: "link.down", back: "link.up", name: "direct data link" },
      { from: "front", to: "terminal", forth: "down", back: "up", name: "console line" },
      { from: "host", to: "disk", forth: "disk.ibm7090" },
      { from: "front", to: "drum", forth: "drum.swap" },
    ],
  },
  isvd: {
    name: "The Information System for Vocational Decisions",
    whereAndWhen: "Harvard University, Cambridge, Massachusetts, 1968",
    story:
      "This project meant pupils to explore careers by talking with an RCA Spectra 70. Each sat at a Sanders 720 " +
      "display, with two slide projectors and a teletype for copies. The display held a whole answer until SEND " +
      "BLOCK was pressed. The speeds of this model are estimates.",
    habits: "Enter is SEND BLOCK. TRAC also needs its apostrophe.",
    parts: {
      host: { x: LEFT, y: 22, name: "RCA Spectra 70" },
      terminal: { x: LEFT, y: 112, name: "" },
      projector: { x: RIGHT, y: 112, name: "Slide projectors" },
      copier: { x: LEFT, y: 202, name: "Hard-copy teletype" },
    },
    cables: [
      { from: "host", to: "terminal", forth: "down", back: "up", name: "display line" },
      { from: "terminal", to: "projector", forth: "projector" },
      { from: "terminal", to: "copier", forth: "copy" },
    ],
  },
  plato: {
    name: "PLATO IV",
    whereAndWhen: "University of Illinois, Urbana, 1972 to 1977",
    story:
      "About a thousand terminals shared one Control Data computer. Each had an orange plasma panel, 512 dots each " +
      "way, which held its own picture, felt a finger, and let colour microfiche shine through from behind. " +
      "Every key went to the computer and back before it was shown.",
    habits: "After a wrong answer, press NEXT or ERASE before you type another.",
    parts: {
      host: { x: LEFT, y: 22, name: "Central computer" },
      terminal: { x: LEFT, y: 112, name: "" },
    },
    cables: [{ from: "host", to: "terminal", forth: "down", back: "up", name: "1260 bits a second" }],
  },
  bare: {
    name: "No machine",
    whereAndWhen: "Here and now",
    story: "The lesson is running with no model of any hardware, so nothing takes time and there are no wires.",
    habits: "ELIZA takes two Returns to send, and TRAC an apostrophe.",
    parts: {},
    cables: [],
  },
};
