// Where a click is meant to land: on a node, on a lane, at a round angle or on the grid.

import { apart, crossings, nearestOn, tidy } from "../model/geometry.js";
import { networkOf, pointOf } from "../model/network.js";
import { editor } from "../state.js";
import { gridStep, lens } from "./lens.js";

// How near counts as on it, in pixels.
const NODE_REACH = 10;
const LANE_REACH = 8;
const ANGLE_REACH = 9;

/** What lies under a point. @type {(at: Point, except?: Set<string>) => Spot} */
export function hit(at, except) {
  const network = networkOf(editor.draft);
  const node = network.nodeNear(editor.level, at, NODE_REACH / lens.scale, except);
  if (node) {
    return { at: pointOf(node), node };
  }
  const way = network.wayNear(editor.level, at, LANE_REACH / lens.scale, except);
  return way ? { at: nearestOn(way.line, at).at, lane: way.lane } : { at };
}

/** @type {(at: Point) => Point} */
export function onGrid([x, y]) {
  const step = gridStep();
  return [tidy(Math.round(x / step) * step), tidy(Math.round(y / step) * step)];
}

/** Angles count from `from`. @type {(aim: Aim, from?: Point, except?: Set<string>) => Spot} */
export function snap({ at, free }, from, except) {
  const { snaps } = editor;
  const under = free ? { at } : hit(at, except);
  if (free || under.node) {
    return under;
  }
  const ray = from && snaps.angles ? roundRay(from, at) : null;
  if (under.lane && snaps.lanes) {
    const way = networkOf(editor.draft).wayNear(editor.level, under.at, 1e-3, except);
    const line = way?.line ?? [under.at, under.at];
    const met = from && ray ? crossings(from, ray(1e5), line) : [];
    const near = met.find((point) => apart(point, at) * lens.scale < 2 * ANGLE_REACH);
    return { ...under, at: near ?? nearestOn(line, snaps.grid ? onGrid(at) : at).at };
  }
  if (from && ray) {
    const [x, y] = snaps.grid ? onGrid(at) : at;
    const [ux, uy] = [ray(1)[0] - from[0], ray(1)[1] - from[1]];
    const metres = Math.abs(ux) > 0.5 ? (x - from[0]) / ux : (y - from[1]) / uy;
    return { at: /** @type {Point} */ (ray(metres).map(tidy)) };
  }
  return { at: snaps.grid ? onGrid(at) : at };
}

/** The points at a multiple of 45° from `from`, if `at` is near them.
 * @type {(from: Point, at: Point) => ((metres: number) => Point) | null} */
function roundRay(from, at) {
  const angle = Math.atan2(at[1] - from[1], at[0] - from[0]);
  const round = (Math.round(angle / (Math.PI / 4)) * Math.PI) / 4;
  const pixelsOff = Math.abs(Math.sin(angle - round)) * apart(from, at) * lens.scale;
  return pixelsOff > ANGLE_REACH
    ? null
    : (metres) => [from[0] + metres * Math.cos(round), from[1] + metres * Math.sin(round)];
}
