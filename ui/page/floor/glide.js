// Moves the vehicles smoothly from one frame to the next, along the lanes between them.

import { clamp } from "../format.js";

/**
 * @typedef {object} Glider
 * @property {FrameVehicle} vehicle as the latest frame has it
 * @property {Point[]} path in metres, from where it was drawn to where that frame puts it
 * @property {Point[]} left of that path, from where it is drawn now
 * @property {Point} aside pixels off the lane's middle, or off the node's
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
    for (const glider of this.gliders) {
      const [aside, turn] = pose(glider, scene);
      const ease = glider.jumped ? 1 : eased;
      const [dx, dy] = [aside[0] - glider.aside[0], aside[1] - glider.aside[1]];
      const swing = Math.atan2(Math.sin(turn - glider.turn), Math.cos(turn - glider.turn));
      unsettled ||= Math.abs(dx) + Math.abs(dy) + 10 * Math.abs(swing) > 0.1;
      glider.jumped = false;
      glider.left = after(glider.path, share);
      glider.aside = [glider.aside[0] + ease * dx, glider.aside[1] + ease * dy];
      glider.turn += ease * swing;
      const [x, y] = glider.left[0];
      const position = scene.plan.position({ x, y, level: glider.vehicle.level });
      const pixel = position && scene.camera.toScreen(position);
      glider.pixel = pixel && [pixel[0] + glider.aside[0], pixel[1] + glider.aside[1]];
    }
    return unsettled;
  }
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
  const side = lane?.type === "passing" ? scene.road * 0.75 : 0;
  return [[-Math.sin(turn) * side, Math.cos(turn) * side], turn];
}

/** What is left of a path once a share of it is behind.
 * @type {(path: Point[], share: number) => Point[]} */
function after(path, share) {
  const legs = path.slice(1).map(([x, y], leg) => Math.hypot(x - path[leg][0], y - path[leg][1]));
  let left = share * legs.reduce((a, b) => a + b, 0);
  for (const [leg, length] of legs.entries()) {
    if (left < length) {
      const [[ax, ay], [bx, by]] = [path[leg], path[leg + 1]];
      return [
        [ax + ((bx - ax) * left) / length, ay + ((by - ay) * left) / length],
        ...path.slice(leg + 1),
      ];
    }
    left -= length;
  }
  return path.slice(-1);
}
