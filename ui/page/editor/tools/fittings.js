// The tools that change what is already drawn: a passing bay, a split, a door, a lift, a zone.

import { drawLines } from "../../floor/pen.js";
import { paint } from "../../theme.js";
import { lens, toScreen } from "../canvas/lens.js";
import {
  drawDots,
  drawFrame,
  drawPlate,
  LIFT_COLOUR,
  laneWidth,
  ZONE_COLOUR,
} from "../canvas/signs.js";
import { snap } from "../canvas/snap.js";
import { Drafting } from "../model/drafting.js";
import { bayOn, withLift, withPart, withPassingBay } from "../model/fittings.js";
import { alongLine, lengthOf, nearestOn } from "../model/geometry.js";
import { levelsOf, networkOf } from "../model/network.js";
import { withValue } from "../model/references.js";
import { say } from "../notes.js";
import { edit, editor, selection, view } from "../state.js";
import { twoPoints } from "./measure.js";
import { within } from "./select.js";

/** @typedef {import("../model/network.js").Way} Way */

const REACH_PIXELS = 24;

/** A tool that works on the lane near the pointer.
 * @type {(words: Pick<Tool, "label" | "icon" | "key">, hint: string, act: (way: Way, at: Point) => void,
 *   show: (pen: CanvasRenderingContext2D, way: Way, at: Point) => void) => Tool} */
function onLane(words, hint, act, show) {
  const near = (/** @type {Aim} */ { at }) =>
    networkOf(editor.draft).wayNear(editor.level, at, REACH_PIXELS / lens.scale);
  return {
    ...words,
    hint: () => hint,
    click(aim) {
      const way = near(aim);
      way ? act(way, aim.at) : say("There is no lane there. Click on one.");
    },
    preview(pen, aim) {
      const way = near(aim);
      way && show(pen, way, aim.at);
    },
  };
}

/** @type {(draft: Draft, selected: Selected) => void} */
function finish(draft, selected) {
  edit(draft, selected);
  view({ tab: "floor" });
}

export const bay = onLane(
  { label: "Passing bay", icon: "bay", key: "B" },
  "Click a single lane where two vehicles should be able to pass each other.",
  ({ lane }, at) => {
    if ((lane.type ?? "single") !== "single") {
      const why = lane.type === "passing" ? "can already pass" : "never meet";
      return say(`Vehicles ${why} on this lane. Choose a single lane, which is drawn narrow.`);
    }
    const [draft, key] = withPassingBay(editor.draft, lane, at);
    finish(draft, selection([], [key]));
  },
  (pen, { lane, line }, at) => {
    const [start, end] = bayOn(editor.draft, line, at);
    const points = [0, 1, 2, 3, 4].map(
      (it) => alongLine(line, start + ((end - start) * it) / 4).at,
    );
    if ((lane.type ?? "single") === "single") {
      drawLines(pen, [points.map(toScreen)], 2 * laneWidth() + 3, `${paint.accent}b0`);
    }
  },
);

export const split = onLane(
  { label: "Split", icon: "split", key: "X" },
  "Click a lane to put a node into it.",
  ({ lane }, at) => {
    const work = new Drafting(editor.draft);
    const id = work.split(lane, at);
    finish(work.done(), selection([id]));
  },
  (pen, { line }, at) =>
    drawDots(pen, [toScreen(nearestOn(line, at).at)], 6, paint.card, paint.accent, 2.5),
);

export const door = onLane(
  { label: "Door", icon: "door", key: "O" },
  "Click a lane that passes through a door. Vehicles wait for it halfway along the lane.",
  ({ lane, key }) => {
    const path = ["layout", "lanes", editor.draft.layout.lanes.indexOf(lane), "delay"];
    finish(withValue(editor.draft, path, lane.delay || "5s"), selection([], [key]));
  },
  (pen, { line }) =>
    drawPlate(pen, toScreen(alongLine(line, lengthOf(line) / 2).at), 20, paint.accent, "door"),
);

/** @type {Tool} */
export const lift = {
  label: "Lift",
  icon: "lift",
  key: "E",
  hint: () =>
    "Click where the lift is. It gets a stop on every level, to which you then draw lanes.",
  click(aim) {
    const levels = levelsOf(editor.draft, editor.level);
    const work = new Drafting(editor.draft);
    const id = work.nodeAt(snap(aim), editor.level);
    const isLift = editor.draft.layout.lifts?.some(({ stops }) => stops.includes(id));
    const served = levels.length > 1 ? levels : [editor.level, editor.level + 1];
    finish(isLift ? editor.draft : withLift(work, id, served), selection([id]));
    view({ tool: "select", selected: selection([id]) });
  },
  preview: (pen, aim) => drawPlate(pen, toScreen(snap(aim).at), 22, LIFT_COLOUR, "lift"),
};

/** @param {Iterable<string>} ids */
export function addZone(ids) {
  const nodes = [...ids];
  finish(withPart(editor.draft, "zones", "zone", { nodes }), selection(nodes));
}

export const zone = twoPoints(
  { label: "Zone", icon: "zone", key: "Z" },
  ["Drag a box around the nodes that only one vehicle may be among.", "Mark the opposite corner."],
  (a, b) => {
    const { nodes } = within(a, b);
    nodes.size ? addZone(nodes) : say("The box holds no node. A zone needs at least one.");
  },
  (pen, a, b) => drawFrame(pen, a, b, ZONE_COLOUR),
);
