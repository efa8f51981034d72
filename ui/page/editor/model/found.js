// Lanes that were found on a drawing, in place of those that a level has.

import { Drafting } from "./drafting.js";
import { isPlace, levelOf } from "./network.js";
import { DEMAND, namedIn, withValues } from "./references.js";

/** The nodes of a level that outlast its lanes: all but the junctions that nothing else needs.
 * @type {(draft: Draft, level: number) => DraftNode[]} */
export function placesOn(draft, level) {
  const { nodes, lanes, lifts, stations } = draft.layout;
  const levels = new Map(nodes.map((node) => [node.id, levelOf(node)]));
  const ramps = lanes.filter(({ from, to }) => levels.get(from) !== levels.get(to));
  const lists = [...DEMAND.map((key) => draft[key]), draft.fleet, lifts, stations, ramps];
  const named = new Set(lists.flatMap((entries) => namedIn(entries ?? [])));
  return nodes.filter((it) => levelOf(it) === level && (isPlace(it) || named.has(it.id)));
}

/** @type {(draft: Draft, level: number, kept: Set<string>, found: DraftLayout) => Draft} */
export function withFoundLanes(draft, level, kept, found) {
  const work = new Drafting(draft);
  const here = new Set(
    draft.layout.nodes.filter((it) => levelOf(it) === level).map(({ id }) => id),
  );
  work.removeLanes(({ from, to }) => here.has(from) && here.has(to));
  work.removeNodes(new Set([...here].filter((id) => !kept.has(id))));
  const names = new Map();
  for (const { id, x, y, kind } of found.nodes) {
    if (kept.has(id)) {
      work.nodes.set(id, { ...work.node(id), x, y });
    }
    names.set(id, kept.has(id) ? id : work.addNode([x, y], level, { kind }));
  }
  for (const { from, to, type } of found.lanes) {
    const ends = { from: names.get(from), to: names.get(to) };
    work.lanes.push(withValues(ends, { type: type === "single" ? undefined : type }));
  }
  return work.done();
}
