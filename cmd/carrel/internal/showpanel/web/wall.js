// The wall that the projectors shine on. Their light adds up there, so the pictures
// are added as amounts of light, and not as the numbers that their files hold.

/** @typedef {{picture: string | null, level: number}} Beam A picture's URL, or null for white; and 0 to 1. */

const GAMMA = 2.2;
const STEPS = 16383; // of light, which is fine enough for the shadows
const toLight = Float32Array.from({ length: 256 }, (_, value) => (value / 255) ** GAMMA * STEPS);
const toValue = Uint8Array.from({ length: STEPS + 1 }, (_, light) => Math.round((light / STEPS) ** (1 / GAMMA) * 255));
const MOST_PICTURES = 64;

export class Wall {
  #context;
  #image;
  #light;
  #drawn = "";
  /** Whether a picture that is on the wall has yet to come. */
  lacksPicture = false;
  /** @type {Map<string, Uint8ClampedArray | null>} The dots of each picture, or null until it has come. */
  #pictures = new Map();

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.#image = this.#context.createImageData(canvas.width, canvas.height);
    this.#light = new Float32Array(this.#image.data.length);
  }

  /**
   * Returns a picture's dots, or starts to fetch them.
   * @param {string} url
   */
  load(url) {
    const dots = this.#pictures.get(url);
    this.#pictures.delete(url); // so that the map is in order of last use
    this.#pictures.set(url, dots ?? null);
    if (dots !== undefined) return dots;
    if (this.#pictures.size > MOST_PICTURES) this.#pictures.delete([...this.#pictures.keys()][0]);
    const picture = new Image();
    picture.onload = () => {
      const { width, height } = this.#image;
      const scratch = /** @type {OffscreenCanvasRenderingContext2D} */ (
        new OffscreenCanvas(width, height).getContext("2d"));
      scratch.drawImage(picture, 0, 0, width, height);
      if (this.#pictures.has(url)) this.#pictures.set(url, scratch.getImageData(0, 0, width, height).data);
      this.#drawn = "";
    };
    picture.onerror = () => {
      if (this.#pictures.has(url)) this.#pictures.set(url, new Uint8ClampedArray()); // no light, and no more waiting
      this.#drawn = "";
    };
    picture.src = url;
    return null;
  }

  /** @param {Beam[]} beams */
  draw(beams) {
    const wanted = JSON.stringify(beams);
    if (wanted === this.#drawn) return;
    this.#drawn = wanted;
    const light = this.#light.fill(0);
    let white = 0;
    this.lacksPicture = false;
    for (const { picture, level } of beams) {
      if (picture === null) {
        white += level * STEPS;
        continue;
      }
      const dots = this.load(picture);
      if (!dots) {
        this.lacksPicture = true;
        continue;
      }
      for (let i = 0; i < dots.length; i++) light[i] += toLight[dots[i]] * level;
    }
    const out = this.#image.data;
    for (let i = 0; i < out.length; i++) {
      out[i] = i % 4 === 3 ? 255 : toValue[Math.min(light[i] + white + 0.5, STEPS) | 0];
    }
    this.#context.putImageData(this.#image, 0, 0);
  }
}
