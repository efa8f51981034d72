// Moves the vehicles smoothly from one frame to the next, along the lanes between them.

import { clamp } from "../format.js";
import { outlineOf } from "./bodies.js";
import { apart, lengthOf, part, pointAlong } from "./polyline.js";

/**
 * @typedef {object} Glider
 * @property {FrameVehicle} vehicle as the latest frame has it
 * @property {Point[]} path in metres, from where it was drawn to where that frame puts it
 * @property {Point[]} left of that path, from where it is drawn now
 * @property {Point} aside pixels off the lane's middle, or off the node's
 * @property {Point[]} lay its body in metres, at the start of the path
 * @property {Point[]} lying its body now
 * @property {number} side pixels by which that body keeps right
 * @property {import("./bodies.js").Outline | null} outline where it was last drawn, if to scale
 * @property {number} turn on the screen
 * @property {number} slot on its node
 * @property {boolean} jumped
 * @property {Point | null} pixel where it was last drawn
 * @property {number} tag which side its name was last on
 */

const EASE_MS = 70;

export class Glide {
  /** @type {Glider[]} */
  gliders = [];
  #arrived = 0;
  #interval = 33;
  #moved = 0;
  #time = 0;

  /** @type {(frame: Frame, floor: Floor, now: number) => void} */
  take(frame, floor, now) {
    this.#interval += (clamp(now - this.#arrived, 15, 250) - this.#interval) / 5;
    const skipped = Math.abs((frame.since ?? 0) - this.#time) > 0.002;
    [this.#arrived, this.#time] = [now, frame.time];
    /** @type {Map<number, Set<number>>} */
    const slots = new Map();
    const slotsAt = (/** @type {number} */ node) =>
      slots.get(node) ?? /** @type {Set<number>} */ (slots.set(node, new Set()).get(node));
    this.gliders = frame.vehicles.map((vehicle, index) => {
      const old = this.gliders.at(index);
      /** @type {Point} */
      const goal = [vehicle.x, vehicle.y];
      // Where the way from the last position is not known, a straight line would cross walls.
      const isLost =
        vehicle.via === null ||
        (skipped && (vehicle.lane !== old?.vehicle.lane || vehicle.node !== old?.vehicle.node));
      const jumped = !old || frame.since === null || isLost || vehicle.level !== old.vehicle.level;
      const corners = (vehicle.via ?? []).map(
        (at) =>
          /** @type {Point} */ (Array.isArray(at) ? at : [floor.nodes[at].x, floor.nodes[at].y]),
      );
      const stays = vehicle.node !== undefined && old?.vehicle.node === vehicle.node;
      if (stays) {
        slotsAt(/** @type {number} */ (vehicle.node)).add(old.slot);
      }
      const path = jumped ? [goal] : [...old.left, ...corners, goal];
      return {
        vehicle,
        path,
        left: path,
        lay: jumped ? [] : old.lying,
        lying: jumped ? [] : old.lying,
        side: old?.side ?? 0,
        outline: old?.outline ?? null,
        aside: old?.aside ?? [0, 0],
        turn: old?.turn ?? 0,
        slot: stays ? old.slot : -1,
        jumped: jumped || old.jumped,
        pixel: old?.pixel ?? null,
        tag: old?.tag ?? 0,
      };
    });
    for (const glider of this.gliders) {
      if (glider.vehicle.node !== undefined && glider.slot < 0) {
        const used = slotsAt(glider.vehicle.node);
        do {
          glider.slot++;
        } while (used.has(glider.slot));
        used.add(glider.slot);
      }
    }
  }

  /** Returns whether anything has further to go.
   * @type {(scene: import("./scene.js").Scene, now: number) => boolean} */
  move(scene, now) {
    // A little slower than frames come, so that a late one causes no stutter.
    const share = clamp((now - this.#arrived + 8) / (1.25 * this.#interval), 0, 1);
    const eased = 1 - Math.exp(-clamp(now - this.#moved, 0, 100) / EASE_MS);
    this.#moved = now;
    let unsettled = share < 1;
    for (const [number, glider] of this.gliders.entries()) {
      const [aside, turn] = pose(glider, scene);
      const ease = glider.jumped ? 1 : eased;
      const [dx, dy] = [aside[0] - glider.aside[0], aside[1] - glider.aside[1]];
      const swing = Math.atan2(Math.sin(turn - glider.turn), Math.cos(turn - glider.turn));
      const sway = (glider.vehicle.keeps_right ? keepRight(scene) : 0) - glider.side;
      unsettled ||= Math.abs(dx) + Math.abs(dy) + Math.abs(sway) + 10 * Math.abs(swing) > 0.1;
      glider.jumped = false;
      const driven = share * lengthOf(glider.path);
      glider.left = part(glider.path, driven, Infinity);
      glider.lying = lyingAt(glider, driven);
      glider.side += ease * sway;
      glider.aside = [glider.aside[0] + ease * dx, glider.aside[1] + ease * dy];
      glider.turn += ease * swing;
      const [x, y] = glider.left[0];
      const position = scene.plan.position({ x, y, level: glider.vehicle.level });
      const pixel = position && scene.camera.toScreen(position);
      glider.pixel = pixel && [pixel[0] + glider.aside[0], pixel[1] + glider.aside[1]];
      glider.outline = outlineOf(glider, number, scene);
      if (glider.outline) {
        [glider.pixel] = pointAlong(glider.outline.line, lengthOf(glider.outline.line) / 2);
      }
    }
    return unsettled;
  }
}

/** @param {import("./scene.js").Scene} scene */
function keepRight({ road, widest }) {
  return widest ? Math.max(road, widest) / 2 : road * 0.75;
}

/** Vehicles keep right on a passing lane, and stand in rows on a node with room for several.
 * @type {(glider: Glider, scene: import("./scene.js").Scene) => [Point, number]} */
function pose({ vehicle, slot }, scene) {
  const turn = -vehicle.heading;
  if (vehicle.node !== undefined) {
    const inRows = scene.grid(vehicle.node)[0] > 1;
    return [scene.slot(vehicle.node, slot), inRows ? -Math.PI / 2 : turn];
  }
  const lane = vehicle.lane === undefined ? null : scene.plan.floor.lanes[vehicle.lane];
  const side = lane?.type === "passing" ? keepRight(scene) : 0;
  return [[-Math.sin(turn) * side, Math.cos(turn) * side], turn];
}

/** Its body between two frames: the way that its front has come, and then where it lay before.
 * @type {(glider: Glider, driven: number) => Point[]} */
function lyingAt({ vehicle: { body, x, y }, path, lay }, driven) {
  // One that turns round or backs off stays on the floor that it stood on, and does not trail.
  const trails = body && lay.length > 1 && apart(body[0], [x, y]) + apart(lay[0], path[0]) < 0.01;
  if (!trails || driven >= lengthOf(path)) {
    return body ?? [];
  }
  return part([...part(path, 0, driven).toReversed(), ...lay], 0, lengthOf(body));
}
