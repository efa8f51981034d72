// Places go by the names that are written on the floor.

import { app } from "./app.js";
import { planOf } from "./floor/plan.js";

/** A node's label, if it has one. A lane is named by its ends. @param {string} name */
export function placeName(name) {
  const { floor } = app.runs[app.side];
  const plan = planOf(floor);
  const node = plan.numbers.get(name);
  const lane = plan.places.get(name)?.lanes[0];
  if (node !== undefined || lane === undefined) {
    return floor.nodes[node ?? -1]?.label ?? name;
  }
  const { from, to, type } = floor.lanes[lane];
  const ends = [from, to].map((end) => floor.nodes[end].label ?? floor.nodes[end].id);
  const inOrder = name === plan.laneName(lane) ? ends : ends.toReversed();
  return inOrder.join(type === "single" ? " – " : " → ");
}
