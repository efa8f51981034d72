// Lines through several points, in metres or in pixels.

import { clamp } from "../format.js";

/** @type {(a: Point, b: Point) => number} */
export const apart = ([ax, ay], [bx, by]) => Math.hypot(bx - ax, by - ay);

/** @param {Point[]} line */
export function lengthOf(line) {
  let length = 0;
  for (let leg = 1; leg < line.length; leg++) {
    length += apart(line[leg - 1], line[leg]);
  }
  return length;
}

/** The point that far along it, the line's direction there, and the number of the next point.
 * @type {(line: Point[], distance: number) => [Point, number, number]} */
export function pointAlong(line, distance) {
  let [left, direction] = [distance, 0];
  for (let next = 1; next < line.length; next++) {
    const [[ax, ay], [bx, by]] = [line[next - 1], line[next]];
    const length = Math.hypot(bx - ax, by - ay);
    direction = length ? Math.atan2(by - ay, bx - ax) : direction;
    if (length && left < length) {
      return [
        [ax + ((bx - ax) * left) / length, ay + ((by - ay) * left) / length],
        direction,
        next,
      ];
    }
    left -= length;
  }
  return [line[line.length - 1], direction, line.length];
}

/** Between two distances from its start. @type {(line: Point[], from: number, to: number) => Point[]} */
export function part(line, from, to) {
  const [[first, , next], [last, , beyond]] = [pointAlong(line, from), pointAlong(line, to)];
  return next < line.length ? [first, ...line.slice(next, beyond), last] : [first];
}

/** The parallel line, to the right on the screen. @type {(line: Point[], offset: number) => Point[]} */
export function shifted(line, offset) {
  if (!offset) {
    return line;
  }
  const points = line.filter((point, at) => !at || apart(point, line[at - 1]) > 0.01);
  const normals = points.slice(1).map(([x, y], at) => {
    const length = apart([x, y], points[at]);
    return [(points[at][1] - y) / length, (x - points[at][0]) / length];
  });
  return points.map(([x, y], at) => {
    const [ax, ay] = normals[at - 1] ?? normals[at] ?? [0, 0];
    const [bx, by] = normals[at] ?? [ax, ay];
    const reach = offset / Math.max(0.5, 1 + ax * bx + ay * by);
    return [x + (ax + bx) * reach, y + (ay + by) * reach];
  });
}

/** @type {(point: Point, line: Point[]) => number} */
export function distanceToLine([x, y], line) {
  let least = Infinity;
  for (let next = 1; next < line.length; next++) {
    const [[ax, ay], [bx, by]] = [line[next - 1], line[next]];
    const [dx, dy] = [bx - ax, by - ay];
    const share = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.hypot(x - ax - share * dx, y - ay - share * dy));
  }
  return least;
}
