// The layout in pixels, for one position of the camera.

import { clamp } from "../format.js";
import { boxAround } from "./plan.js";

const [LEAST_LENGTH, LEAST_WIDTH] = [14, 10]; // pixels of a vehicle that is drawn to scale
const USUAL_WIDTH = 0.8; // metres, where a fleet has none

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
    const usual = clamp(Math.min(lane * 0.26, this.glyph * 0.42), 0.8, 22);
    const widths = plan.floor.vehicles.map((_, number) => this.trueSize(number)?.[1] ?? 0);
    /** The widest vehicle that is drawn to scale, or 0. */
    this.widest = Math.max(0, ...widths);
    this.road = plan.isMesh ? 0.3 : Math.max(usual, Math.min(this.widest + 1, lane * 0.4));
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
    this.lanes = plan.floor.lanes.flatMap((_, number) => (this.line(number) ? [number] : []));
  }

  /** Null if it is not in view. @type {(lane: number) => Point[] | null} */
  line(lane) {
    const { lanes, nodes } = this.plan.floor;
    const { from, to, path } = lanes[lane];
    const [a, b] = [this.points[from], this.points[to]];
    if (!a || !b) {
      return null;
    }
    const { width, height, scale } = this.camera;
    /** @type {(bend: Point) => Point} */
    const onScreen = ([x, y]) => [
      a[0] + (x - nodes[from].x) * scale,
      a[1] - (y - nodes[from].y) * scale,
    ];
    const line = path ? [a, ...path.map(onScreen), b] : [a, b];
    const { left, right, bottom, top } = boxAround(line);
    return right < -40 || top < -40 || left > width + 40 || bottom > height + 40 ? null : line;
  }

  /** The lane between two nodes, from the first on. @type {(a: number, b: number) => Point[]} */
  between(a, b) {
    const [there, back] = [this.plan.curves.get(`${a} ${b}`), this.plan.curves.get(`${b} ${a}`)];
    const curve = there === undefined ? back : there;
    const line = curve === undefined ? null : this.line(curve);
    const straight = [a, b].map((node) => this.points[node]).filter((point) => point !== null);
    return (there === undefined ? line?.toReversed() : line) ?? straight;
  }

  /** A vehicle's length and width in pixels, or null if that would be too small to read.
   * @type {(vehicle: number) => Point | null} */
  trueSize(vehicle) {
    const { length, width } = this.plan.floor.vehicles[vehicle];
    const { scale } = this.camera;
    const across = Math.max(LEAST_WIDTH, (width ?? Math.min(USUAL_WIDTH, 0.8 * length)) * scale);
    return length * scale >= LEAST_LENGTH ? [length * scale, across] : null;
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
