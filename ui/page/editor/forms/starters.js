// What a part holds when it is added, so that it runs before anything is typed.

import { freeName, valueAt } from "../model/references.js";
import { editor } from "../state.js";
import { batteryFor, newFleet } from "./vehicles.js";

/** @type {(part: string, path: KeyPath) => Entry} */
export function starter(part, path) {
  const { layout, fleet = [] } = editor.draft;
  const places = layout.nodes.filter(({ kind }) => kind === "station" || kind === "depot");
  const [from = "station-1", to = "station-2"] = places.map(({ id }) => id);
  const worked = layout.nodes.find(({ machine }) => machine)?.id;
  /** @type {Entry[]} */
  const others =
    typeof path.at(-1) === "number" ? (valueAt(editor.draft, path.slice(0, -1)) ?? []) : [];
  const name = freeName(part.toLowerCase(), (it) =>
    others.some((one) => (one.name ?? one.id) === it),
  );
  const [ends] = [...editor.selected.lanes].map((key) => key.split("\n"));
  const lane = layout.lanes[0] ?? { from, to };
  const route = [{ at: from }, ...(worked ? [{ at: worked, time: "5min" }] : []), { at: to }];
  /** @type {Record<string, () => Entry>} */
  const starters = {
    Fleet: () => newFleet(fleet),
    Battery: () => batteryFor(valueAt(editor.draft, path.slice(0, -1))),
    Shift: () => ({ start: 0, end: "8h", every: "24h" }),
    Failures: () => ({ mtbf: "40h", mttr: "15min" }),
    Tour: () => ({ stops: [from, to], every: "15min" }),
    Stream: () => ({ from, to, rate: "5/h" }),
    ListedOrder: () => ({ time: 0, from, to }),
    Product: () => ({ name, rate: "5/h", route }),
    Step: () => ({ at: to }),
    Supply: () => ({ name, at: to, from, use_every: "10min", stock: 4, reorder_at: 2 }),
    Closure: () => ({ lane: ends ?? [lane.from, lane.to], start: "1h", end: "2h" }),
    Breakdown: () => ({ vehicle: `${fleet[0]?.name ?? "agv"}-1`, start: "1h", end: "2h" }),
    Lift: () => ({ id: name, stops: [], level_time: "8s", door_time: "5s" }),
    Zone: () => ({ id: name, nodes: [from] }),
    Station: () => ({
      id: freeName("group", (it) => others.some(({ id }) => id === it)),
      nodes: [from],
    }),
  };
  return starters[part]?.() ?? {};
}
