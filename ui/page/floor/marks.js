// What changes on the floor besides the vehicles: waiting orders, queues, closures and routes.

import { app } from "../app.js";
import { lookOf } from "../states.js";
import { paint } from "../theme.js";
import { laneWidth } from "./ground.js";
import { drawBadge, drawBox, drawIcon, drawLines } from "./pen.js";
import { lengthOf, pointAlong } from "./polyline.js";
import { GOODS_INK } from "./vehicles.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./scene.js").Scene} Scene */

/** @type {(floor: Floor, time: number) => Floor["closures"]} */
export function closedAt(floor, time) {
  return floor.closures.filter(({ start, end }) => start <= time && time < (end ?? Infinity));
}

/** @type {(pen: Pen, scene: Scene, time: number) => void} */
export function drawClosures(pen, scene, time) {
  const { nodes } = scene.plan.floor;
  for (const { lane } of closedAt(scene.plan.floor, time)) {
    const [a, b] = lane.map((node) => scene.points[node]);
    const isLane = a && b && nodes[lane[0]].level === nodes[lane[1]].level;
    const line = scene.between(lane[0], lane[1]);
    if (isLane) {
      pen.lineCap = "butt";
      drawLines(pen, [line], scene.road, paint.alarm, [scene.road * 0.7, scene.road * 0.7]);
      pen.lineCap = "round";
    }
    const signs = isLane ? [pointAlong(line, lengthOf(line) / 2)[0]] : [a, b];
    for (const [x, y] of signs.flatMap((point) => (point ? [point] : []))) {
      const size = Math.max(12, scene.station * 1.1);
      drawBox(pen, [x - size / 2, y - size / 2, size, size], size, paint.alarm, paint.card);
      drawIcon(pen, "minus", [x, y], size * 0.85, "#fff");
    }
  }
}

/** @type {(pen: Pen, scene: Scene, frame: Frame) => void} */
export function drawWaiting(pen, scene, frame) {
  const size = scene.station >= 14 ? 16 : scene.station >= 8 ? 13 : 11;
  for (const { node, outgoing, incoming } of frame.waiting) {
    const point = scene.points[node];
    if (point && scene.camera.sees(point, 20)) {
      const [at, count] = [scene.badge(node), outgoing + incoming];
      if (outgoing) {
        drawBadge(pen, count, at, size, paint.goods, GOODS_INK);
      } else {
        drawBadge(pen, count, at, size - 1, paint.card, paint.ink, paint.goods);
      }
    }
  }
  for (const { id, stops } of scene.plan.floor.lifts) {
    const queue = frame.vehicles.filter((v) => v.state === "waiting_for_lift" && v.place === id);
    for (const stop of queue.length ? stops : []) {
      const { level } = scene.plan.floor.nodes[stop];
      const here = queue.filter((vehicle) => vehicle.level === level).length;
      if (here && scene.points[stop]) {
        const { colour } = lookOf("waiting_for_lift");
        drawBadge(pen, here, scene.badge(stop), size, colour, "#fff");
      }
    }
  }
}

/** The picked vehicle's way ahead. @type {(pen: Pen, scene: Scene, glider: import("./glide.js").Glider) => void} */
export function drawRoute(pen, scene, { vehicle, pixel }) {
  const { nodes, lanes } = scene.plan.floor;
  // The route was fetched a moment ago, so the vehicle may have passed its first nodes.
  const lane = vehicle.lane === undefined ? null : lanes[vehicle.lane];
  const here = lane ? [lane.from, lane.to] : [vehicle.node];
  const first = app.route.findIndex((node) => here.includes(node));
  const both = lane && first >= 0 && here.includes(app.route[first + 1]);
  const ahead = app.route.slice(
    Math.max(0, first) + (both && !isAhead(vehicle, nodes[app.route[first]]) ? 1 : 0),
  );
  /** @type {Point[][]} */
  const parts = [pixel ? [pixel] : []];
  let level = vehicle.level;
  for (const [at, node] of ahead.entries()) {
    if (nodes[node].level !== level) {
      parts.push([]);
      level = nodes[node].level;
    }
    const point = scene.points[node];
    if (point) {
      const bends = at ? scene.between(ahead[at - 1], node).slice(1, -1) : [];
      parts[parts.length - 1].push(...bends, point);
    }
  }
  const lines = parts.filter((part) => part.length > 1);
  drawLines(pen, lines, Math.max(2.5, scene.road * 0.42), paint.accent);
}

/** @type {(vehicle: FrameVehicle, node: FloorNode) => boolean} */
function isAhead({ x, y, heading }, node) {
  return (node.x - x) * Math.cos(heading) + (node.y - y) * Math.sin(heading) >= 0;
}

/** Rings the places that are being explained. @type {(pen: Pen, scene: Scene, names: string[]) => void} */
export function drawRings(pen, scene, names) {
  names.forEach((name, index) => {
    const place = scene.plan.places.get(name);
    for (const lane of place?.lanes ?? []) {
      const line = scene.line(lane);
      if (line) {
        drawLines(pen, [line], laneWidth(scene, lane) + 8, `${paint.accent}66`);
      }
    }
    for (const node of place?.nodes.filter((node) => scene.points[node]) ?? []) {
      const [x, y, width, height] = scene.pad(node);
      const ring = [x - 5, y - 5, width + 10, height + 10];
      drawBox(pen, ring, scene.station / 2 + 5, "", paint.accent, 2.5);
      if (names.length > 1 && names.indexOf(name) === index) {
        drawBadge(pen, index + 1, [x - 7, y + height + 3], 15, paint.accent, paint.card);
      }
    }
  });
}
