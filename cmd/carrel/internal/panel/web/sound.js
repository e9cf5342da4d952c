// The sound of typing. Nothing here was recorded: each stroke is a burst of
// noise through a filter, with a low thud beneath it.

/** @import {Update} from "./types.js" */
/** @typedef {{pitch: number, thud: number, seconds: number, loudness: number}} Stroke Pitches are in hertz. */

/** @type {Record<string, Stroke>} */
const STROKES = {
  typeball: { pitch: 2600, thud: 190, seconds: 0.035, loudness: 0.5 },
  teletype: { pitch: 1300, thud: 110, seconds: 0.07, loudness: 0.6 },
  carriage: { pitch: 500, thud: 65, seconds: 0.22, loudness: 0.55 },
  key: { pitch: 3400, thud: 320, seconds: 0.018, loudness: 0.22 },
  projector: { pitch: 800, thud: 85, seconds: 0.16, loudness: 0.5 },
};

const APART = 0.03; // seconds between strokes that arrive together
const FURTHEST = 0.25; // seconds ahead; at a high speed, strokes beyond it are dropped

/** Makes the noises of a station. It is silent until it is turned on. */
export class Sound {
  /** @type {?AudioContext} null while it is off */ #context = null;
  /** @type {?AudioBuffer} */ #noise = null;
  #freeAt = 0;
  #print = STROKES.typeball;
  #hasPaper = false;
  /** @type {number[]} the slot of each projector */ #slots = [];

  /** @param {boolean} on */
  turn(on) {
    this.#context?.close();
    this.#context = on ? new AudioContext() : null;
    this.#freeAt = 0;
    if (!this.#context) return;
    const rate = this.#context.sampleRate;
    this.#noise = this.#context.createBuffer(1, rate, rate);
    this.#noise.getChannelData(0).forEach((_, i, samples) => (samples[i] = 2 * Math.random() - 1));
    this.#play(STROKES.key);
  }

  /** Sounds a key of a screen's keyboard. On paper, the printing of it is heard instead. */
  key() {
    if (!this.#hasPaper) this.#play(STROKES.key);
  }

  /** @param {Update} update */
  hear({ hello, paper, copy, projectors }) {
    if (hello) {
      this.#hasPaper = hello.kind === "paper";
      this.#print = hello.model?.startsWith("tty") ? STROKES.teletype : STROKES.typeball;
    }
    for (const { index, slot } of projectors ?? []) {
      if (!hello && slot !== (this.#slots[index] ?? 0)) this.#play(STROKES.projector);
      this.#slots[index] = slot;
    }
    if (hello || !this.#context) return; // a hello brings what was printed long ago
    for (const run of paper?.runs ?? []) this.#type(run.text, this.#print);
    for (const run of copy?.runs ?? []) this.#type(run.text, STROKES.teletype);
  }

  /**
   * @param {string} text
   * @param {Stroke} stroke
   */
  #type(text, stroke) {
    for (const character of text) {
      this.#play(character === "\n" ? STROKES.carriage : character === " " ? STROKES.key : stroke);
    }
  }

  /** @param {Stroke} stroke */
  #play({ pitch, thud, seconds, loudness }) {
    const context = this.#context;
    if (!context || this.#freeAt > context.currentTime + FURTHEST) return;
    const start = Math.max(context.currentTime, this.#freeAt);
    this.#freeAt = start + APART;

    const envelope = new GainNode(context);
    envelope.gain.setValueAtTime(loudness, start);
    envelope.gain.exponentialRampToValueAtTime(0.001, start + seconds);
    envelope.connect(context.destination);

    const unevenness = 0.9 + 0.2 * Math.random(); // no two strokes of a real machine are alike
    const noise = new AudioBufferSourceNode(context, { buffer: this.#noise });
    noise.connect(new BiquadFilterNode(context, { type: "bandpass", frequency: pitch * unevenness })).connect(envelope);
    noise.start(start, Math.random() / 2, seconds);

    const body = new OscillatorNode(context, { frequency: thud });
    body.connect(envelope);
    body.start(start);
    body.stop(start + seconds);
  }
}
