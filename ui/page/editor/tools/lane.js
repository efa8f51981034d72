// Draws lanes from point to point.

import { number } from "../../format.js";
import { paint } from "../../theme.js";
import { toScreen } from "../canvas/lens.js";
import { drawDots, drawLanes, drawTip } from "../canvas/signs.js";
import { snap } from "../canvas/snap.js";
import { Drafting } from "../model/drafting.js";
import { apart } from "../model/geometry.js";
import { networkOf, pointOf } from "../model/network.js";
import { edit, editor, selection } from "../state.js";

/** Where the next lane starts. It becomes a node only with that lane.
 * @type {(Spot & {level: number}) | null} */
let start = null;

/** Undo may have taken its node away. */
function begun() {
  const isGone = start?.node && !networkOf(editor.draft).nodes.has(start.node.id);
  start = isGone ? null : start;
  return start;
}

/** @type {Tool} */
export const lane = {
  label: "Lane",
  icon: "lane",
  key: "L",
  hint: () =>
    begun()
      ? "Click the next point. To finish, click the last point again or press Esc. Hold Alt for no snapping."
      : "Click where the lane starts. Where lanes meet or cross, a junction appears.",
  click(aim) {
    const from = begun();
    const spot = snap(aim, from?.at);
    if (!from || (from.level === editor.level && apart(from.at, spot.at) < 1e-3)) {
      start = from ? null : { ...spot, level: editor.level };
      return;
    }
    const work = new Drafting(editor.draft);
    const [a, b] = [work.nodeAt(from, from.level), work.nodeAt(spot, editor.level)];
    if (aim.free) {
      work.addLane(a, b, editor.laneType);
    } else {
      work.drawLane(a, b, editor.laneType);
    }
    start = { at: pointOf(work.node(b)), node: work.node(b), level: editor.level };
    edit(work.done(), selection());
  },
  drag(from) {
    const wasBegun = begun();
    start = wasBegun ?? { ...snap(from), level: editor.level };
    return {
      move() {},
      end(aim) {
        if (start) {
          lane.click(aim);
          start = wasBegun && start;
        }
      },
    };
  },
  preview(pen, aim) {
    const from = begun();
    const { at, node, lane: under } = snap(aim, from?.at);
    if (from) {
      pen.globalAlpha = 0.7;
      drawLanes(pen, [{ lane: { type: editor.laneType }, line: [from.at, at] }], paint.accent);
      pen.globalAlpha = 1;
      drawTip(pen, `${number(apart(from.at, at), 1)} m`, toScreen(at));
    }
    drawDots(pen, [toScreen(at)], node || under ? 8 : 4, paint.card, paint.accent, 2.5);
  },
  cancel() {
    const wasBegun = Boolean(start);
    start = null;
    return wasBegun;
  },
};
