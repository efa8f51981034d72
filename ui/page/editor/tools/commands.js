// What a button or a key does at once, mostly to the selection.

import { element, field } from "../../dom.js";
import { gridStep, lens, zoom } from "../canvas/lens.js";
import { onGrid } from "../canvas/snap.js";
import { bringIntoSight, cursor, fit, lensMoved } from "../canvas/stage.js";
import { Drafting } from "../model/drafting.js";
import { copyOf, nodesOf, withBays, withCopy } from "../model/fittings.js";
import { boxAround, crossings, lengthOf } from "../model/geometry.js";
import { isPlace, keyOf, levelOf, networkOf, pointOf } from "../model/network.js";
import { withValues } from "../model/references.js";
import { say } from "../notes.js";
import { edit, editor, selection, travel, view } from "../state.js";
import { addZone } from "./fittings.js";

/** @typedef {{label: string, keys: string[], run: () => unknown}} Command */

/** @type {(label: string, keys: string, run: () => unknown) => Command} */
const command = (label, keys, run) => ({ label, keys: keys.split(" ").filter(Boolean), run });

/** @type {Record<string, Command>} */
export const COMMANDS = {
  undo: command("Undo", "Ctrl+Z", () => travel("undo")),
  redo: command("Redo", "Ctrl+Y Ctrl+Shift+Z", () => travel("redo")),
  all: command("Select all on this level", "Ctrl+A", selectAll),
  remove: command("Delete", "Delete Backspace", remove),
  duplicate: command("Duplicate", "Ctrl+D", duplicate),
  join: command("Join", "J", join),
  reverse: command("Reverse", "R", reverse),
  zone: command("Make a zone", "", () => addZone(nodesOf(editor.draft, editor.selected))),
  keepBays: command("Keep the added bays", "", keepBays),
  find: command("Find a node", "/", () => field("find").select()),
  rename: command("Go to the selection's form", "F2", toForm),
  zoomIn: command("Zoom in", "+ =", () => zoomBy(1.4)),
  zoomOut: command("Zoom out", "-", () => zoomBy(1 / 1.4)),
  fit: command("Show the whole level", "F", fit),
  keys: command("List the keys", "?", () => element("show-keys").click()),
};

/** @param {number} factor */
function zoomBy(factor) {
  zoom(factor);
  lensMoved();
}

function toForm() {
  view({ tab: "floor" });
  requestAnimationFrame(() => element("panel").querySelector("input")?.select());
}

function selectAll() {
  const { nodes, ways } = networkOf(editor.draft).on(editor.level);
  const selected = selection(
    nodes.map(({ id }) => id),
    ways.map(({ key }) => key),
  );
  view({ selected, tool: "select", tab: "floor" });
}

/** Selects them, and brings them into sight. @type {(nodes: string[], lanes?: string[][]) => void} */
export function goTo(ids, lanes = []) {
  const { nodes } = networkOf(editor.draft);
  const keys = lanes.flatMap(([a, b]) => [`${a}\n${b}`, `${b}\n${a}`]);
  const known = new Map([
    ...editor.bays.nodes.map((it) => /** @type {const} */ ([it.id, it])),
    ...nodes,
  ]);
  const found = [...ids, ...lanes.flat()].flatMap((id) => known.get(id) ?? []);
  if (found.length) {
    const level = levelOf(found[0]);
    const drawn = new Set(editor.draft.layout.lanes.map(keyOf));
    const selected = selection(
      ids.filter((id) => nodes.has(id)),
      keys.filter((it) => drawn.has(it)),
    );
    view({ selected, level, tool: "select", tab: "floor" });
    bringIntoSight(found.filter((node) => levelOf(node) === level).map(pointOf));
    cursor.aim = { at: pointOf(found[0]), shift: false, free: false, byKey: true };
  }
}

/** @param {Point} shift */
export function nudge([dx, dy]) {
  const work = new Drafting(editor.draft);
  work.move(nodesOf(editor.draft, editor.selected), ([x, y]) => [x + dx, y + dy]);
  edit(work.done());
}

/** A junction goes with its last lane. */
export function remove() {
  const { draft, selected } = editor;
  if (selected.nodes.size + selected.lanes.size) {
    const work = new Drafting(draft);
    const ends = () => new Set(work.lanes.flatMap(({ from, to }) => [from, to]));
    const before = ends();
    work.removeLanes((lane) => selected.lanes.has(keyOf(lane)));
    work.removeNodes(selected.nodes);
    const after = ends();
    const stops = new Set(draft.layout.lifts?.flatMap((lift) => lift.stops));
    const bare = [...work.nodes.values()].filter(
      (it) => !isPlace(it) && before.has(it.id) && !after.has(it.id) && !stops.has(it.id),
    );
    work.removeNodes(new Set(bare.map(({ id }) => id)));
    edit(work.done(), selection());
  }
}

function duplicate() {
  const copy = copyOf(editor.draft, editor.selected);
  if (copy.nodes.length) {
    edit(...withCopy(editor.draft, copy, [3 * gridStep(), -3 * gridStep()], editor.level));
  }
}

/** Its middle goes to the cursor. @param {DraftLayout} copy */
export function paste(copy) {
  const { left, right, bottom, top } = boxAround(copy.nodes.map(pointOf));
  const [x, y] = cursor.aim?.at ?? [lens.x, lens.y];
  const shift = onGrid([x - (left + right) / 2, y - (bottom + top) / 2]);
  edit(...withCopy(editor.draft, copy, shift, editor.level));
  view({ tool: "select" });
}

function keepBays() {
  edit(withBays(editor.draft, editor.bays), selection(editor.bays.nodes.map(({ id }) => id)));
}

/** What `join` would do to the selection, in words. Empty if nothing. */
export function joining() {
  const { nodes, lanes } = editor.selected;
  const [id] = nodes;
  const own =
    nodes.size === 1 ? editor.draft.layout.lanes.filter((it) => [it.from, it.to].includes(id)) : [];
  const node = networkOf(editor.draft).nodes.get(id);
  if (own.length === 2 && node && !isPlace(node) && !lanes.size) {
    return "Join its two lanes";
  }
  if (nodes.size === 2 && !lanes.size) {
    return "Join with a lane";
  }
  return lanes.size === 2 && !nodes.size ? "Join" : "";
}

function join() {
  const { nodes, lanes } = editor.selected;
  const work = new Drafting(editor.draft);
  const [a, b] = nodes;
  if (!joining()) {
    return say("To join, select two nodes, two lanes, or a junction between two lanes.");
  }
  if (nodes.size === 1) {
    work.dissolve(a);
  } else if (nodes.size === 2) {
    work.drawLane(a, b, editor.laneType);
  } else {
    const [one, other] = work.lanes.filter((lane) => lanes.has(keyOf(lane)));
    const shared = [one.from, one.to].find((id) => [other.from, other.to].includes(id));
    const [line, across] = [work.course(one), work.course(other)];
    const [met] = line.slice(1).flatMap((at, piece) => crossings(line[piece], at, across));
    if (shared !== undefined && work.lanesAt(shared).length === 2 && !isPlace(work.node(shared))) {
      work.dissolve(shared);
    } else if (shared === undefined && met && lengthOf(across)) {
      const [first, second] = [work.split(one, met), work.split(other, met)];
      work.merge(second, first);
    } else {
      return say("These lanes neither cross, nor meet at a junction that has no other lane.");
    }
  }
  edit(work.done(), selection());
}

/** A two-way lane becomes one-way, and a one-way lane turns round. */
function reverse() {
  const work = new Drafting(editor.draft);
  /** @type {string[]} */
  const keys = [];
  work.lanes = work.lanes.map((lane) => {
    if (!editor.selected.lanes.has(keyOf(lane))) {
      return lane;
    }
    const back = { from: lane.to, to: lane.from, path: lane.path?.toReversed() };
    const oneWay = { type: "one-way", reverse_speed: undefined };
    const turned = withValues(lane, lane.type === "one-way" ? back : oneWay);
    keys.push(keyOf(turned));
    return turned;
  });
  if (keys.length) {
    edit(work.done(), selection(editor.selected.nodes, keys));
  }
}
