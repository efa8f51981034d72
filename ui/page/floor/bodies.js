// A vehicle at its true size: the strip of floor that it covers, which bends round corners.

import { lookOf } from "../states.js";
import { paint } from "../theme.js";
import { drawIcon, drawLines } from "./pen.js";
import { lengthOf, part, pointAlong, shifted } from "./polyline.js";

/** From the nose to the tail, in pixels. @typedef {{line: Point[], width: number}} Outline */

/** Null if it would be too small to read, or stands in a row on a node. A sign is drawn instead.
 * @type {(glider: import("./glide.js").Glider, number: number, scene: import("./scene.js").Scene) => Outline | null} */
export function outlineOf({ vehicle, lying, pixel, turn, side }, number, scene) {
  const size = scene.trueSize(number);
  const isInRow = vehicle.node !== undefined && scene.grid(vehicle.node)[0] > 1;
  if (!size || !pixel || isInRow) {
    return null;
  }
  const [length, width] = size;
  const line = lying.flatMap(([x, y]) => {
    const position = scene.plan.position({ x, y, level: vehicle.level });
    return position ? [scene.camera.toScreen(position)] : [];
  });
  if (lengthOf(line) < 1) {
    // One place holds it whole.
    const [dx, dy] = [(Math.cos(turn) * length) / 2, (Math.sin(turn) * length) / 2];
    /** @type {(way: number) => Point} */
    const end = (way) => [pixel[0] + way * dx, pixel[1] + way * dy];
    return { line: [end(1), end(-1)], width };
  }
  const beside = shifted(line, -side);
  return { line: vehicle.backwards ? beside.toReversed() : beside, width };
}

/** The tail is square, and the nose is round.
 * @type {(pen: import("./pen.js").Pen, outline: Outline, state: string) => void} */
export function drawOutline(pen, { line, width }, state) {
  const { colour, icon } = lookOf(state);
  const length = lengthOf(line);
  const nose = Math.min(width * 0.4, length / 3);
  const [[x, y], towardsTail] = pointAlong(line, nose);
  pen.lineCap = "butt";
  for (const [ink, rim] of /** @type {const} */ ([
    [paint.card, 0.75],
    [colour, -0.5],
  ])) {
    drawLines(pen, [part(line, nose - 0.5, length + Math.min(0, rim))], width + 2 * rim, ink);
    pen.beginPath();
    pen.ellipse(x, y, nose + rim, width / 2 + rim, towardsTail, Math.PI / 2, -Math.PI / 2);
    pen.fillStyle = ink;
    pen.fill();
  }
  pen.lineCap = "round";
  const size = Math.min(width * 0.85, length * 0.7, 30);
  const [at, back] = pointAlong(line, Math.min(length / 2, width * 1.2));
  drawIcon(pen, icon, at, size, "#fff", icon === "ahead" ? back + Math.PI : 0);
}
