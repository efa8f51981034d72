// Maps the editor's metres to pixels.

import { clamp } from "../../format.js";

const LEAST_GRID_PIXELS = 11;

export const lens = {
  width: 1,
  height: 1,
  /** The point in the middle. */
  x: 0,
  y: 0,
  /** Pixels per metre. */
  scale: 20,
};

/** @type {(point: Point) => Point} */
export function toScreen([x, y]) {
  return [(x - lens.x) * lens.scale + lens.width / 2, (lens.y - y) * lens.scale + lens.height / 2];
}

/** @type {(pixel: Point) => Point} */
export function toFloor([x, y]) {
  return [lens.x + (x - lens.width / 2) / lens.scale, lens.y - (y - lens.height / 2) / lens.scale];
}

/** What is in sight. @returns {import("../model/geometry.js").Box} */
export function sight(margin = 0) {
  const [left, top] = toFloor([-margin, -margin]);
  const [right, bottom] = toFloor([lens.width + margin, lens.height + margin]);
  return { left, right, bottom, top };
}

/** In metres: 1, 2 or 5 times a power of ten, as fine as the zoom allows. */
export function gridStep() {
  const least = LEAST_GRID_PIXELS / lens.scale;
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((times) => times * power >= least) ?? 10);
}

/** @type {(dx: number, dy: number) => void} */
export function pan(dx, dy) {
  lens.x -= dx / lens.scale;
  lens.y += dy / lens.scale;
}

/** The point under `pixel` stays there. @type {(factor: number, pixel?: Point) => void} */
export function zoom(factor, [x, y] = [lens.width / 2, lens.height / 2]) {
  const [dx, dy] = [x - lens.width / 2, y - lens.height / 2];
  pan(-dx, -dy);
  lens.scale = clamp(lens.scale * factor, 1e-3, 2000);
  pan(dx, dy);
}

/** @type {(box: import("../model/geometry.js").Box, margin: number, least: number) => void} */
export function frame({ left, right, bottom, top }, margin, least) {
  const wide = (lens.width - 2 * margin) / Math.max(right - left, least);
  const tall = (lens.height - 2 * margin) / Math.max(top - bottom, least / 2);
  lens.scale = clamp(Math.min(wide, tall), 1e-3, 2000);
  [lens.x, lens.y] = [(left + right) / 2, (bottom + top) / 2];
}
