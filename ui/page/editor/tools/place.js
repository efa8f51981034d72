// Places a station, a depot, a parking place or a charger, and joins it to the nearest lane.

import { drawLines } from "../../floor/pen.js";
import { paint } from "../../theme.js";
import { toScreen } from "../canvas/lens.js";
import { drawPlace, drawTip } from "../canvas/signs.js";
import { snap } from "../canvas/snap.js";
import { Drafting } from "../model/drafting.js";
import { vehicleRoom } from "../model/fittings.js";
import { alongLine, apart, nearestOn } from "../model/geometry.js";
import { isPlace, networkOf, pointOf } from "../model/network.js";
import { unplaced } from "../model/references.js";
import { edit, editor, selection, view } from "../state.js";

/** From further away than this, in metres, the user draws the lane. */
const LONGEST_SPUR = 15;

/** Of the names that the demand uses and the floor lacks, the one that the user chose to place. */
export const wanted = { name: "" };

export function nextName() {
  const names = unplaced(editor.draft);
  return names.includes(wanted.name) ? wanted.name : names.at(0);
}

/** Where it goes, and where its own short lane joins the others.
 * @type {(kind: string, aim: Aim) => {spot: Spot, joint?: Spot}} */
function plan(kind, aim) {
  let spot = snap(aim);
  const network = networkOf(editor.draft);
  const way = !aim.free && !spot.node && network.wayNear(editor.level, spot.at, LONGEST_SPUR);
  // A vehicle that rests on a lane would block it, so such a place goes beside the lane.
  if (!way || (spot.lane && !["parking", "charger"].includes(kind))) {
    return { spot };
  }
  const room = vehicleRoom(editor.draft);
  const { at, along } = nearestOn(way.line, spot.at);
  if (spot.lane) {
    const { angle } = alongLine(way.line, along);
    const [nx, ny] = [-Math.sin(angle), Math.cos(angle)];
    const side = Math.sign((aim.at[0] - at[0]) * nx + (aim.at[1] - at[1]) * ny) || 1;
    const metres = side * Math.max(2, 1.5 * room);
    spot = { at: [at[0] + metres * nx, at[1] + metres * ny] };
  }
  const ends = [way.lane.from, way.lane.to].flatMap((id) => network.nodes.get(id) ?? []);
  const node = ends.find((end) => apart(pointOf(end), at) < room / 2);
  return { spot, joint: node ? { at: pointOf(node), node } : { at, lane: way.lane } };
}

/** @type {(kind: string, label: string, icon: string, key: string) => Tool} */
export function placing(kind, label, icon, key) {
  const named = () => (kind === "station" ? nextName() : undefined);
  const noun = kind === "parking" ? "parking place" : kind;
  return {
    label,
    icon,
    key,
    hint() {
      const more = unplaced(editor.draft).length - 1;
      return named() === undefined
        ? `Click where the ${noun} is, or click a node to make it one. Near a lane it is joined to that lane.`
        : `Click where vehicles stop for “${named()}”.${more ? ` ${more} more to go.` : ""}`;
    },
    click(aim) {
      const [{ spot, joint }, name] = [plan(kind, aim), named()];
      const work = new Drafting(editor.draft);
      let id = work.nodeAt(spot, editor.level);
      if (joint) {
        work.addLane(work.nodeAt(joint, editor.level), id);
      }
      const node = work.node(id);
      const keepsName = isPlace(node) || !/^j-?\d+$/.test(id);
      if (name !== undefined && isPlace(node) && !/^station-\d+$/.test(id)) {
        return; // it is another station, which must not lose its name to a slip
      }
      work.nodes.set(id, { ...node, kind });
      if (name !== undefined || !keepsName) {
        const fresh = name ?? work.freeName(kind);
        work.rename(id, fresh);
        id = fresh;
      }
      edit(work.done(), selection(name === undefined ? [id] : []));
      const isLast = name !== undefined && nextName() === undefined;
      view({ tab: "floor", tool: isLast ? "select" : editor.tool });
    },
    preview(pen, aim) {
      const { spot, joint } = plan(kind, aim);
      if (joint) {
        drawLines(pen, [[toScreen(joint.at), toScreen(spot.at)]], 3, paint.accent, [2, 6]);
      }
      drawPlace(pen, { kind }, toScreen(spot.at), 22);
      if (named() !== undefined) {
        drawTip(pen, `${named()}`, toScreen(spot.at));
      }
    },
  };
}
