import { clockFace } from "./time.js";

/** @import {Lane, Signal} from "./types.js" */
/** @typedef {(seconds: number) => number} Scale */

/** The width of the wires' names, in pixels. */
export const GUTTER = 170;

const LANE = 26;
const AXIS = 18;
const INK = { name: "#b3a892", rule: "#2e2820", signal: "#ff9628", body: "#4a2f10", bad: "#ff5c5c", text: "#efe7d8" };

/**
 * Draws the wires between two times. A serial frame shows its bits, and a word
 * its meaning, when there is room.
 * @param {HTMLCanvasElement} canvas
 * @param {Lane[]} lanes
 * @param {number} from
 * @param {number} to
 */
export function drawLanes(canvas, lanes, from, to) {
  const [width, height] = [canvas.clientWidth, AXIS + LANE * lanes.length];
  canvas.style.height = `${height}px`;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "12px Type, monospace", textBaseline: "middle", fillStyle: INK.name });
  lanes.forEach((lane, i) => pen.fillText(lane.name, 12, AXIS + LANE * (i + 0.5), GUTTER - 20));

  pen.beginPath();
  pen.rect(GUTTER, 0, width, height);
  pen.clip();
  /** @type {Scale} */
  const x = (seconds) => Math.max(GUTTER + ((width - GUTTER) * (seconds - from)) / (to - from), -1e5);
  drawAxis(pen, x, from, to, height);
  lanes.forEach((lane, i) => {
    const top = AXIS + LANE * i + 3;
    pen.fillStyle = INK.rule;
    pen.fillRect(GUTTER, top + LANE - 6, width, 1);
    lane.signals.forEach((signal, j) => {
      if (!lane.contact) drawSignal(pen, x, top, signal);
      else if (signal.octal === "1" && !signal.status)
        drawBlock(pen, x(signal.start), x(lane.signals[j + 1]?.start ?? to), top, INK.signal);
    });
  });
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Scale} x
 * @param {number} from
 * @param {number} to
 * @param {number} height
 */
function drawAxis(pen, x, from, to, height) {
  const decade = Math.floor(Math.log10((to - from) / 4));
  const step = [1, 2, 5].map((m) => m * 10 ** decade).find((s) => (to - from) / s <= 10) ?? 10 ** (decade + 1);
  for (let n = Math.max(Math.ceil(from / step), 0); n * step <= to; n++) {
    pen.fillStyle = INK.rule;
    pen.fillRect(x(n * step), 0, 1, height);
    pen.fillStyle = INK.name;
    pen.fillText(clockFace(n * step, Math.max(-decade, 0)), x(n * step) + 4, AXIS / 2 + 1);
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} left
 * @param {number} right
 * @param {number} top
 * @param {string} colour
 */
function drawBlock(pen, left, right, top, colour) {
  pen.fillStyle = colour;
  pen.fillRect(left, top, Math.max(right - left - 1, 1), LANE - 6);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Scale} x
 * @param {number} top
 * @param {Signal} signal
 */
function drawSignal(pen, x, top, signal) {
  const [left, right] = [x(signal.start), x(signal.end)];
  const room = right - left;
  const colour = signal.status ? INK.bad : INK.signal;
  if (room < 9) return drawBlock(pen, left, right, top, colour);
  drawBlock(pen, left, right, top, signal.status ? "#5c1c1c" : INK.body);
  const levels = signal.levels ?? "";
  if (room > 5 * levels.length) {
    pen.beginPath();
    [...levels].forEach((level, i) => {
      const y = top + (level === "1" ? 0.5 : LANE - 6.5);
      pen.lineTo(left + (room * i) / levels.length, y);
      pen.lineTo(left + (room * (i + 1)) / levels.length, y);
    });
    pen.strokeStyle = colour;
    pen.stroke();
  }
  const name = signal.text || signal.octal;
  const full = [name, name === signal.octal ? "" : `(${signal.octal})`, signal.status].filter(Boolean).join(" ");
  const label = [full, name, name.split(" ")[0]].find((text) => pen.measureText(text).width < room - 2);
  if (!label) return;
  const width = pen.measureText(label).width;
  pen.fillStyle = signal.status ? "#5c1c1c" : INK.body;
  pen.fillRect((left + right - width) / 2 - 1, top + 3, width + 1, LANE - 12);
  pen.fillStyle = INK.text;
  pen.fillText(label, (left + right - width) / 2, top + LANE / 2 - 3);
}
