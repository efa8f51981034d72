// Points and lines, in metres.

/** @type {(a: Point, b: Point) => number} */
export function apart(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** @type {(a: Point, b: Point, share: number) => Point} */
export function between(a, b, share) {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** To the millimetre. @param {number} metres */
export function tidy(metres) {
  return Math.round(metres * 1000) / 1000 + 0;
}

/** @param {Point[]} line */
export function lengthOf(line) {
  return line.reduce((sum, point, index) => sum + (index && apart(line[index - 1], point)), 0);
}

/** The line's nearest point, the piece that it lies on, and the metres up to it.
 * @type {(line: Point[], point: Point) => {at: Point, gap: number, piece: number, along: number}} */
export function nearestOn(line, point) {
  let best = { at: line[0], gap: Infinity, piece: 0, along: 0 };
  let passed = 0;
  for (let piece = 0; piece < line.length - 1; piece++) {
    const [a, b] = [line[piece], line[piece + 1]];
    const length = apart(a, b);
    const dot = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
    const share = length && Math.max(0, Math.min(1, dot / length ** 2));
    const at = between(a, b, share);
    const gap = apart(at, point);
    if (gap < best.gap) {
      best = { at, gap, piece, along: passed + share * length };
    }
    passed += length;
  }
  return best;
}

/** The point so many metres along the line, and the line's direction there.
 * @type {(line: Point[], metres: number) => {at: Point, angle: number}} */
export function alongLine(line, metres) {
  let [piece, left] = [0, metres];
  while (piece < line.length - 2 && left > apart(line[piece], line[piece + 1])) {
    left -= apart(line[piece], line[piece + 1]);
    piece++;
  }
  const [a, b] = [line[piece], line[piece + 1]];
  const angle = Math.atan2(b[1] - a[1], b[0] - a[0]);
  return { at: between(a, b, left / (apart(a, b) || 1)), angle };
}

/** Where the straight piece from a to b meets the line. @type {(a: Point, b: Point, line: Point[]) => Point[]} */
export function crossings(a, b, line) {
  return line.slice(1).flatMap((d, piece) => {
    const c = line[piece];
    const [ux, uy, vx, vy] = [b[0] - a[0], b[1] - a[1], d[0] - c[0], d[1] - c[1]];
    const skew = ux * vy - uy * vx;
    const mine = ((c[0] - a[0]) * vy - (c[1] - a[1]) * vx) / skew;
    const theirs = ((c[0] - a[0]) * uy - (c[1] - a[1]) * ux) / skew;
    const meets = Math.abs(skew) > 1e-9 && mine >= 0 && mine <= 1 && theirs >= 0 && theirs <= 1;
    return meets ? [between(a, b, mine)] : [];
  });
}

/** @typedef {import("../../floor/plan.js").Box} Box */

export { boxAround } from "../../floor/plan.js";

/** @type {(box: Box, point: Point) => boolean} */
export function holds({ left, right, bottom, top }, [x, y]) {
  return x >= left && x <= right && y >= bottom && y <= top;
}

/** @type {(a: Box, b: Box, margin?: number) => boolean} */
export function overlap(a, b, margin = 0) {
  const across = a.left - margin <= b.right && b.left <= a.right + margin;
  return across && a.bottom - margin <= b.top && b.bottom <= a.top + margin;
}
