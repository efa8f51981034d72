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
  const { from, to } = floor.lanes[lane];
  const ends = [from, to].map((end) => floor.nodes[end].label ?? floor.nodes[end].id);
  const [a, b] = [floor.nodes[from].id, floor.nodes[to].id];
  return name === `${a} -- ${b}`
    ? ends.join(" – ")
    : (name === `${a} -> ${b}` ? ends : ends.toReversed()).join(" → ");
}
