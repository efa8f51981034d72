// Small drawings are made once and then copied, which is several times quicker than their paths.

import { paint } from "../theme.js";

const MOST_KEPT = 3000;

/** @type {Map<string, OffscreenCanvas>} */
const kept = new Map();

/**
 * @param {import("./pen.js").Pen} pen
 * @param {string} key all that the drawing depends on, but for the theme and its size
 * @param {Point} at
 * @param {number} reach from its middle to its edge
 * @param {(pen: import("./pen.js").Pen) => void} draw around the origin
 */
export function stamp(pen, key, [x, y], reach, draw) {
  const side = Math.ceil(2 * reach * devicePixelRatio);
  const name = `${key} ${side} ${paint.card}`;
  let sprite = kept.get(name);
  if (!sprite) {
    if (kept.size >= MOST_KEPT) {
      kept.clear();
    }
    sprite = new OffscreenCanvas(side, side);
    const own = /** @type {OffscreenCanvasRenderingContext2D} */ (sprite.getContext("2d"));
    own.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, side / 2, side / 2);
    own.lineCap = "round";
    own.lineJoin = "round";
    draw(own);
    kept.set(name, sprite);
  }
  // On whole pixels it stays sharp.
  const snapped = (/** @type {number} */ middle) =>
    Math.round(middle * devicePixelRatio - side / 2) / devicePixelRatio;
  pen.drawImage(sprite, snapped(x), snapped(y), side / devicePixelRatio, side / devicePixelRatio);
}
