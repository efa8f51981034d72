// The key to the floor, and the sentence above it. The key lists only what this plant has.

import { app, focused } from "../app.js";
import { element, h, patch } from "../dom.js";
import { counted, number, span } from "../format.js";
import { icon } from "../icons.js";
import { machineKey } from "../machine-states.js";
import { placeName } from "../names.js";
import { fleetTime, lookOf, sign } from "../states.js";
import { heatRange, shade } from "./heat.js";
import { planOf } from "./plan.js";

const ALWAYS = ["driving_empty", "driving_loaded", "loading", "unloading", "blocked", "idle"];

/** States stay listed once seen, so that the key does not change size. @type {Set<string>} */
const seen = new Set();

/** @type {(sample: Child, words: string) => Element} */
const entry = (sample, words) => h("span.entry", {}, sample, words);

/** @type {WeakMap<Floor, [string, string, string?][]>} */
const features = new WeakMap();

/** @param {Floor} floor */
function featuresOf(floor) {
  const known = features.get(floor);
  if (known) {
    return known;
  }
  const has = new Set([
    ...planOf(floor).kinds.map((kind, node) => (floor.nodes[node].added ? "added" : kind)),
    ...floor.lanes.map((lane) => lane.type),
    floor.lanes.some((lane) => lane.door) && "door",
    floor.nodes.some((node) => node.cluster) && "cluster",
    floor.zones.length && "zone",
    floor.closures.length && "closed",
  ]);
  /** @type {[string, string, string?][]} */
  const all = [
    ["station", "Station"],
    ["depot", "Depot", "depot"],
    ["parking", "Parking", "park"],
    ["added", "Bay added by agvsim"],
    ["charger", "Charger", "bolt"],
    ["lift", "Lift", "lift"],
    ["single", "Single lane"],
    ["passing", "Passing lane"],
    ["one-way", "One way", "ahead"],
    ["door", "Door"],
    ["closed", "Closed"],
    ["cluster", "Cluster"],
    ["zone", "Zone"],
  ];
  features.set(
    floor,
    all.filter(([kind]) => has.has(kind)),
  );
  return featuresOf(floor);
}

export function forgetStates() {
  seen.clear();
}

export function showLegend() {
  const run = app.runs.at(-1);
  if (!run) {
    return;
  }
  const { states } = run.floor;
  for (const each of app.runs) {
    fleetTime(each).forEach((seconds, state) => {
      if (seconds) {
        seen.add(states[state]);
      }
    });
  }
  const listed = states.filter((state) => seen.has(state) || ALWAYS.includes(state));
  const { overlay } = app;
  const ramp = () =>
    `background:linear-gradient(90deg,${shade(overlay, 0, 0.3)},${shade(overlay, 1)})`;
  patch(
    element("legend"),
    h(
      "p",
      {},
      listed.map((state) => entry(sign(state), lookOf(state).name)),
      entry(h("span.count.load", {}, "2"), "Load"),
      machineKey(run.floor),
    ),
    h(
      "p",
      {},
      entry(h("span.count", {}, "2"), "Orders to pick up"),
      entry(h("span.count.awaited", {}, "2"), "Deliveries awaited"),
      featuresOf(run.floor).map(([kind, words, shape]) =>
        entry(h(`span.sample.${kind}`, {}, shape && icon(shape)), words),
      ),
      overlay !== "none" &&
        entry(["0", h("span.ramp", { style: ramp() })], heatRange(overlay, app.runs).words),
    ),
  );
}

/** What the fleet is doing, and where it is stuck. */
export function showHeadline() {
  const run = focused();
  if (!run?.frame || !run.figures) {
    return;
  }
  const { floor, frame, figures } = run;
  const among = (/** @type {string[]} */ states) =>
    frame.vehicles.filter(({ state }) => states.includes(state));
  const [busy, held] = [among(floor.busy_states), among(floor.waiting_states)];
  const [charging, down] = [among(["charging"]), among(["down"])];
  const place = (/** @type {string} */ name) =>
    h("button.link", { "data-place": name }, placeName(name));
  const { overloaded, rejected, unfinished } = run.info.summary ?? {};
  const lost = (rejected ?? 0) + (unfinished ?? 0);
  const warning = overloaded ? "Overloaded" : lost > 0 && `${counted(lost, "order")} not served`;
  const parts = [
    floor.traffic === "free" && "no traffic control",
    warning &&
      h("button.link.alarm", { "data-tab": "result", title: "Over the whole run" }, warning),
    [h("b", {}, `${number(busy.length)} of ${number(frame.vehicles.length)}`), " working"],
    Boolean(figures.lines_standing) && [
      h("b.alarm", {}, counted(figures.lines_standing ?? 0, "line")),
      " without stock",
    ],
    held.length > 0 && [h("b.alarm", {}, number(held.length)), " held up"],
    charging.length > 0 && [h("b", {}, number(charging.length)), " charging"],
    down.length > 0 && [h("b.alarm", {}, number(down.length)), " broken down"],
    figures.unassigned > 0 && [
      h("b", {}, counted(figures.unassigned, "order")),
      " without a vehicle",
    ],
    figures.blocked.length > 0 && [
      "most waiting at ",
      place(figures.blocked[0][0]),
      ` (${span(figures.blocked[0][1])})`,
    ],
  ];
  patch(
    element("headline"),
    app.runs.length > 1 && h(`span.chip.side${app.side}`, {}, "AB"[app.side]),
    parts.map((part) => part && h("span.part", {}, part)),
  );
}
