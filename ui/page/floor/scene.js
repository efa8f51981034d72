// The layout in pixels, for one position of the camera.

import { clamp } from "../format.js";

/** Left, top, width and height. @typedef {[number, number, number, number]} Rect */

export class Scene {
  /** @param {import("./plan.js").Plan} plan @param {import("./camera.js").Camera} camera */
  constructor(plan, camera) {
    this.plan = plan;
    this.camera = camera;
    const lane = plan.spacing * camera.scale;
    const comfortable = clamp(camera.height / 26, 20, 27);
    const real = Math.min(plan.vehicleLength * camera.scale * 0.8, 44);
    /** A vehicle's width. It is drawn larger than life where it would be too small to read. */
    this.glyph = Math.max(
      plan.floor.vehicles.length > 40 ? 11 : 14,
      real,
      Math.min(lane * 0.62, comfortable),
    );
    this.road = plan.isMesh ? 0.3 : clamp(Math.min(lane * 0.26, this.glyph * 0.42), 0.8, 22);
    this.station = clamp(
      Math.min(lane * 0.5, this.glyph * 0.72),
      plan.stations > 30 ? 3.5 : 7.5,
      32,
    );
    /** Null where the level is not shown. */
    this.points = plan.floor.nodes.map((node) => {
      const position = plan.position(node);
      return position && camera.toScreen(position);
    });
    /** The nodes in view. */
    this.nodes = this.points.flatMap((point, number) =>
      point && camera.sees(point, 60) ? [number] : [],
    );
    /** The lanes in view. */
    this.lanes = plan.floor.lanes.flatMap((_, number) => (this.ends(number) ? [number] : []));
  }

  /** @type {(lane: number) => [Point, Point] | null} */
  ends(lane) {
    const { from, to } = this.plan.floor.lanes[lane];
    const [a, b] = [this.points[from], this.points[to]];
    const { width, height } = this.camera;
    if (!a || !b || Math.max(a[0], b[0]) < -40 || Math.max(a[1], b[1]) < -40) {
      return null;
    }
    return Math.min(a[0], b[0]) > width + 40 || Math.min(a[1], b[1]) > height + 40 ? null : [a, b];
  }

  /** The columns and rows in which vehicles stand on a node. @type {(node: number) => Point} */
  grid(node) {
    const room = this.plan.kinds[node] === "junction" ? 1 : this.plan.room(node);
    const columns = room <= 3 ? room : Math.ceil(Math.sqrt(room));
    return [columns, Math.ceil(room / columns)];
  }

  /** A vehicle's width on a node. Rows of them shrink to fit. @param {number} node */
  glyphOn(node) {
    const [columns, rows] = this.grid(node);
    if (columns === 1) {
      return this.glyph;
    }
    const room = 2 * this.plan.clearance(node) * this.camera.scale;
    const fits = room / (Math.max(columns * 1.12, rows * 1.34) + 0.3);
    return clamp(fits, Math.min(this.glyph, columns > 3 ? 5 : 8), this.glyph);
  }

  /** Where the vehicle in a slot stands, from the node's middle.
   * @type {(node: number, slot: number) => Point} */
  slot(node, slot) {
    const [[columns, rows], glyph] = [this.grid(node), this.glyphOn(node)];
    const round = Math.floor(slot / (columns * rows));
    const spill = Math.min(round, 3) * glyph * 0.16; // more than it has room for, in a pile
    const place = slot % (columns * rows);
    return [
      ((place % columns) - (columns - 1) / 2) * glyph * 1.12 + spill,
      (Math.floor(place / columns) - (rows - 1) / 2) * glyph * 1.34 - spill,
    ];
  }

  /** A node's outline. @type {(node: number) => Rect} */
  pad(node) {
    const [x, y] = this.points[node] ?? [0, 0];
    const kind = this.plan.kinds[node];
    const [[columns, rows], glyph] = [this.grid(node), this.glyphOn(node)];
    const side = this.station * ({ junction: 0.3, station: 1, depot: 1.6 }[kind] ?? 1.2);
    const width = columns > 1 ? (columns * 1.12 + 0.3) * glyph : side;
    const height = columns > 1 ? (rows * 1.34 + 0.3) * glyph : side;
    return [x - width / 2, y - height / 2, width, height];
  }

  /** The middle of the badge that counts what waits at a node. @type {(node: number) => Point} */
  badge(node) {
    const [left, top, width] = this.pad(node);
    return [left + width + 3, top - 3];
  }
}

/** @type {(point: Point, ends: [Point, Point]) => number} */
export function distanceToLane([x, y], [[ax, ay], [bx, by]]) {
  const [dx, dy] = [bx - ax, by - ay];
  const share = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(x - ax - share * dx, y - ay - share * dy);
}
