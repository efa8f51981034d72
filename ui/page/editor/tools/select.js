// Selects nodes and lanes, and moves them. A node that is dropped on another, or on a lane, joins it.

import { drawLines } from "../../floor/pen.js";
import { paint } from "../../theme.js";
import { lens, toScreen } from "../canvas/lens.js";
import { drawDots, drawFrame, drawLanes, drawPlace, drawTip } from "../canvas/signs.js";
import { hit, onGrid, snap } from "../canvas/snap.js";
import { Drafting } from "../model/drafting.js";
import { nodesOf, withBays } from "../model/fittings.js";
import { apart, between, boxAround, holds, tidy } from "../model/geometry.js";
import { courseOf, isPlace, keyOf, levelOf, networkOf, pointOf } from "../model/network.js";
import { edit, editor, selection, view } from "../state.js";

const MOST_PREVIEWED = 600;
const HANDLE_REACH = 8;

/** The first corner of a box that is being drawn. @type {Point | null} */
let corner = null;
/** Draws what is being dragged. Null once the drag has ended or was called off.
 * @type {((pen: CanvasRenderingContext2D) => void) | null} */
let dragged = null;

/** @type {Tool} */
export const select = {
  label: "Select",
  icon: "pointer",
  key: "V",
  hint() {
    const { nodes, lanes } = editor.selected;
    if (corner) {
      return "Mark the opposite corner.";
    }
    return nodes.size + lanes.size
      ? "Drag to move, or use the arrow keys. Drop a node on a lane or a node to join them. Shift adds to the selection."
      : "Click a node or a lane, or drag a box around many. Drag with the right button to move the view.";
  },
  click(aim) {
    const { node, lane } = hit(aim.at);
    if (corner) {
      selectBox(corner, aim);
    } else if (!keptBay(aim.at)) {
      corner = aim.byKey && !node && !lane ? aim.at : null;
      choose(selection(node ? [node.id] : [], lane ? [keyOf(lane)] : []), aim.shift);
    }
  },
  drag(start) {
    const handle = handles().find(({ at }) => apart(at, start.at) * lens.scale < HANDLE_REACH);
    if (handle && !hit(start.at).node) {
      return bending(handle);
    }
    keptBay(start.at);
    const { node, lane } = hit(start.at);
    if (!node && !lane) {
      corner = start.at;
      return { move() {}, end: (aim) => corner && selectBox(corner, aim) };
    }
    const { nodes, lanes } = editor.selected;
    if (!(node && nodes.has(node.id)) && !(lane && lanes.has(keyOf(lane)))) {
      choose(selection(node ? [node.id] : [], lane ? [keyOf(lane)] : []), start.shift);
    }
    return moving(node ? pointOf(node) : onGrid(start.at));
  },
  preview(pen, aim) {
    const { node } = hit(aim.at);
    if (corner) {
      drawFrame(pen, corner, aim.at, paint.accent);
    } else if (dragged) {
      dragged(pen);
    } else {
      const points = handles().map(({ at }) => toScreen(at));
      drawDots(pen, points, 4, paint.card, paint.accent, 2);
      if (node) {
        drawDots(pen, [toScreen(pointOf(node))], isPlace(node) ? 17 : 8, "", paint.accent);
        drawTip(pen, node.id, toScreen(pointOf(node)));
      }
    }
  },
  cancel() {
    const wasBusy = Boolean(corner || dragged);
    [corner, dragged] = [null, null];
    view({ lifted: new Set() });
    return wasBusy;
  },
};

/** With `toggles`, what was selected stays. @type {(chosen: Selected, toggles: boolean) => void} */
function choose(chosen, toggles) {
  /** @param {"nodes" | "lanes"} key */
  const merged = (key) => {
    const [before, more] = [editor.selected[key], [...chosen[key]]];
    const isOff = more.length === 1 && before.has(more[0]);
    return isOff ? [...before].filter((it) => it !== more[0]) : [...before, ...more];
  };
  const selected = toggles ? selection(merged("nodes"), merged("lanes")) : chosen;
  view({ selected, tab: selected.nodes.size + selected.lanes.size ? "floor" : editor.tab });
}

/** @type {(a: Point, b: Point) => Selected} */
export function within(a, b) {
  const box = boxAround([a, b]);
  const { nodes, ways } = networkOf(editor.draft).on(editor.level);
  const ids = new Set(nodes.filter((node) => holds(box, pointOf(node))).map(({ id }) => id));
  const inside = ways.filter(({ lane }) => ids.has(lane.from) && ids.has(lane.to));
  return { nodes: ids, lanes: new Set(inside.map(({ key }) => key)) };
}

/** @type {(from: Point, aim: Aim) => void} */
function selectBox(from, { at, shift }) {
  corner = null;
  choose(within(from, at), shift);
}

/** A bay that a run would add becomes the user's own once it is touched. @param {Point} at */
function keptBay(at) {
  const bay = editor.bays.nodes.find(
    (it) => levelOf(it) === editor.level && apart(pointOf(it), at) * lens.scale < 12,
  );
  if (!bay || hit(at).node || networkOf(editor.draft).nodes.has(bay.id)) {
    return false;
  }
  edit(withBays(editor.draft, { ...editor.bays, nodes: [bay] }), selection([bay.id]));
  return true;
}

/** @type {(anchor: Point) => Drag} */
function moving(anchor) {
  const network = networkOf(editor.draft);
  const ids = nodesOf(editor.draft, editor.selected);
  const { nodes, ways } = network.on(editor.level);
  const own = ways.filter(({ lane }) => ids.has(lane.from) || ids.has(lane.to));
  const every = Math.ceil(own.length / MOST_PREVIEWED);
  const shown = own.filter((_, index) => index % every === 0);
  const places = nodes.filter((node) => ids.has(node.id) && (isPlace(node) || ids.size < 50));
  /** @type {Spot} */
  let spot = { at: anchor };
  /** @type {(at: Point) => Point} */
  const shifted = ([x, y]) => [x + spot.at[0] - anchor[0], y + spot.at[1] - anchor[1]];
  dragged = (pen) => {
    const lanes = shown.map(({ lane, line }) => {
      const [first, last] = [ids.has(lane.from), ids.has(lane.to)];
      const moves = (/** @type {number} */ index) =>
        index === 0 ? first : index === line.length - 1 ? last : first && last;
      return { lane, line: line.map((at, index) => (moves(index) ? shifted(at) : at)) };
    });
    drawLanes(pen, lanes, paint.accent, every > 1);
    for (const node of places.slice(0, 100)) {
      const at = toScreen(shifted(pointOf(node)));
      isPlace(node) ? drawPlace(pen, node, at, 22) : drawDots(pen, [at], 5, paint.accent);
    }
    if (spot.node || spot.lane) {
      drawTip(pen, `Join ${spot.node?.id ?? "this lane"}`, toScreen(spot.at));
    }
  };
  view({ lifted: every > 1 ? new Set() : ids });
  return {
    move(aim) {
      const isRough = editor.snaps.grid && !aim.free;
      spot = ids.size === 1 ? snap(aim, anchor, ids) : { at: isRough ? onGrid(aim.at) : aim.at };
    },
    end() {
      if (select.cancel?.()) {
        const work = new Drafting(editor.draft);
        work.move(ids, shifted);
        const onto = (spot.node || spot.lane) && work.nodeAt(spot, editor.level);
        const selected = onto ? selection([work.merge([...ids][0], onto)]) : editor.selected;
        edit(work.done(), selected);
      }
    },
  };
}

/** @typedef {{lane: DraftLane, at: Point, index: number, isNew: boolean}} Handle */

/** The one selected lane can be bent at its points, and between them. @returns {Handle[]} */
function handles() {
  const { nodes, lanes } = editor.selected;
  const network = networkOf(editor.draft);
  const isOne = lanes.size === 1 && !nodes.size;
  const lane = isOne && network.on(editor.level).ways.find(({ key }) => lanes.has(key))?.lane;
  if (!lane) {
    return [];
  }
  const line = courseOf(network.nodes, lane);
  return line
    .slice(1)
    .flatMap((at, index) => [
      ...(apart(line[index], at) * lens.scale > 40
        ? [{ lane, at: between(line[index], at, 0.5), index, isNew: true }]
        : []),
      ...(index < line.length - 2 ? [{ lane, at, index, isNew: false }] : []),
    ]);
}

/** @type {(handle: Handle) => Drag} */
function bending({ lane, at, index, isNew }) {
  let point = at;
  const path = () => (lane.path ?? []).toSpliced(index, isNew ? 0 : 1, point);
  dragged = (pen) => {
    const line = courseOf(networkOf(editor.draft).nodes, { ...lane, path: path() });
    drawLines(pen, [line.map(toScreen)], 2, paint.accent, [6, 5]);
  };
  return {
    move(aim) {
      point = editor.snaps.grid && !aim.free ? onGrid(aim.at) : [tidy(aim.at[0]), tidy(aim.at[1])];
    },
    end() {
      if (select.cancel?.()) {
        const work = new Drafting(editor.draft);
        work.bend(lane, path());
        edit(work.done());
      }
    },
  };
}
