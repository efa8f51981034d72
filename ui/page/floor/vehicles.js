// Draws the vehicles: a body that points the way, the sign of its state, its load and its battery.

import { clamp } from "../format.js";
import { LOW_BATTERY, lookOf } from "../states.js";
import { paint } from "../theme.js";
import { drawOutline } from "./bodies.js";
import { around, shortened, Taken } from "./labels.js";
import { drawBox, drawIcon, drawLines, drawText, setFont } from "./pen.js";
import { boxAround } from "./plan.js";
import { lengthOf } from "./polyline.js";
import { stamp } from "./sprites.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./glide.js").Glider & {pixel: Point}} Drawn */

const MOST_NAMED = 30;
const TURNS = 48;
const TURN_STEP = (2 * Math.PI) / TURNS;
export const GOODS_INK = "#3b2600";

/**
 * @param {Pen} pen
 * @param {Scene} scene
 * @param {import("./glide.js").Glider[]} gliders
 * @param {string | undefined} picked
 * @param {Taken} fixed what names must keep clear of
 */
export function drawVehicles(pen, scene, gliders, picked, fixed) {
  const size = Math.round(scene.glyph);
  const drawn = /** @type {Drawn[]} */ (
    gliders.filter(
      ({ pixel, outline }) =>
        pixel && scene.camera.sees(pixel, size + lengthOf(outline?.line ?? [])),
    )
  );
  const waits = new Set(scene.plan.floor.waiting_states).add("down");
  for (const { vehicle, pixel, outline } of drawn) {
    const halo =
      vehicle.id === picked
        ? paint.accent
        : waits.has(vehicle.state) && lookOf(vehicle.state).colour;
    if (halo && outline) {
      const strength = vehicle.id === picked ? "70" : "2e";
      drawLines(pen, [outline.line], outline.width + 12, `${halo}${strength}`);
    } else if (halo) {
      const ring = [pixel[0] - size, pixel[1] - size, 2 * size, 2 * size];
      drawBox(pen, ring, size, `${halo}2e`, vehicle.id === picked ? halo : "", 2);
    }
    const blocker = vehicle.waiting_for;
    const other = blocker ? gliders.find((glider) => glider.vehicle.id === blocker) : null;
    if (other?.pixel && other.vehicle.level === vehicle.level) {
      drawLines(pen, [[pixel, other.pixel]], 1.5, paint.alarm, [2, 4]);
    }
  }
  for (const { vehicle, pixel, turn, outline } of drawn) {
    const { state, load, battery, node } = vehicle;
    const sign = Math.round(node === undefined ? scene.glyph : scene.glyphOn(node));
    const size = outline ? Math.round(clamp(outline.width * 1.3, 14, 44)) : sign;
    const steps = ((Math.round(turn / TURN_STEP) % TURNS) + TURNS) % TURNS;
    if (outline) {
      drawOutline(pen, outline, state);
    } else {
      stamp(pen, `${state} ${steps} ${size}`, pixel, size * 0.8 + 2, (pen) =>
        drawSign(pen, state, steps * TURN_STEP, size),
      );
    }
    if (load) {
      // A square on the left, as a station's round badge is on the right.
      const corner = /** @type {Point} */ ([pixel[0] - size * 0.46, pixel[1] - size * 0.5]);
      stamp(pen, `load ${load} ${size}`, corner, size * 0.8, (pen) => drawLoad(pen, load, size));
    }
    if (battery !== undefined && size >= 14) {
      const [left, top, width] = [pixel[0] - size * 0.45, pixel[1] + size * 0.66, size * 0.9];
      pen.fillStyle = paint.road;
      pen.fillRect(left, top, width, 3);
      pen.fillStyle = battery < LOW_BATTERY ? paint.alarm : paint.good;
      pen.fillRect(left, top, Math.max(1.5, width * battery), 3);
    }
  }
  const isFew = gliders.length <= MOST_NAMED && size >= 17;
  const named = drawn.filter(
    ({ vehicle }) => vehicle.id === picked || (isFew && vehicle.state !== "idle"),
  );
  drawNames(pen, scene, named, drawn, fixed);
}

/** @type {(pen: Pen, state: string, turn: number, size: number) => void} */
function drawSign(pen, state, turn, size) {
  const { colour, icon } = lookOf(state);
  const [length, width] = [size * 1.2, size * 0.96];
  const [back, nose] = [size * 0.16, width / 2];
  pen.rotate(turn);
  pen.beginPath();
  pen.roundRect(-length / 2, -width / 2, length, width, [back, nose, nose, back]);
  pen.lineWidth = size > 15 ? 3.5 : size / 6;
  pen.strokeStyle = paint.card;
  pen.stroke();
  pen.fillStyle = colour;
  pen.fill();
  drawIcon(pen, icon, [0, 0], size * 0.68, "#fff", icon === "ahead" ? 0 : -turn);
}

/** @type {(pen: Pen, load: number, size: number) => void} */
function drawLoad(pen, load, size) {
  if (size < 17) {
    drawBox(pen, [-3, -3, 6, 6], 1, paint.goods, paint.card, 1);
    return;
  }
  const height = Math.max(11, size * 0.56);
  setFont(pen, height * 0.76, 700);
  const width = Math.max(height, pen.measureText(String(load)).width + 5);
  drawBox(pen, [-width / 2, -height / 2, width, height], 3, paint.goods, paint.card);
  pen.fillStyle = GOODS_INK;
  pen.fillText(String(load), 0, 0.5);
}

/** @type {(pen: Pen, scene: Scene, named: Drawn[], all: Drawn[], fixed: Taken) => void} */
function drawNames(pen, { glyph: size, camera }, named, all, fixed) {
  if (!named.length) {
    return;
  }
  /** @type {(glider: Drawn) => import("./scene.js").Rect} */
  const covered = ({ pixel, vehicle, outline }) => {
    if (outline) {
      const { left, right, bottom, top } = boxAround(outline.line);
      const rim = outline.width / 2 + 3;
      return [left - rim, bottom - rim, right - left + 2 * rim, top - bottom + 2 * rim];
    }
    const below = vehicle.battery === undefined ? 0 : 4;
    return [pixel[0] - size * 0.7, pixel[1] - size * 0.72, size * 1.4, size * 1.36 + below];
  };
  const moving = new Taken();
  for (const glider of all) {
    moving.add(covered(glider));
  }
  setFont(pen, size > 23 ? 11.5 : 10.5, 650);
  for (const glider of named) {
    const name = shortened(glider.vehicle.id);
    const spots = around(covered(glider), [pen.measureText(name).width + 4, 13]).slice(0, 4);
    const isFree = (/** @type {number} */ side) =>
      camera.holds(spots[side]) && !fixed.touches(spots[side]) && !moving.touches(spots[side]);
    const side = [glider.tag, 0, 3, 1, 2].find(isFree);
    if (side !== undefined) {
      const [x, y, width, height] = spots[side];
      glider.tag = side;
      moving.add(spots[side]);
      drawText(pen, name, [x + width / 2, y + height / 2], paint.ink);
    }
  }
}
