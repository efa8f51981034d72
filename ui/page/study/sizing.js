// The targets and the limits of a sizing, as the dashboard and the editor both ask for them.

import { get } from "../api.js";
import { element, field, h, patch } from "../dom.js";
import { counted } from "../format.js";

/** Each target's words, and its spelling with # for the number. */
const TARGETS = [
  ["95% of orders done within, in minutes", "lead_time_p95<=#min"],
  ["Mean lead time at most, in minutes", "lead_time_mean<=#min"],
  ["On time at least, in % of orders with a due time", "on_time_share>=#%"],
  ["Fleet idle at least, in %", "idle_share>=#%"],
  ["Late orders at most, in % of all orders", "late_share<=#%"],
  ["Fleet busy at most, in %", "utilisation<=#%"],
  ["Cancelled orders at most, in a run", "cancelled<=#"],
  ["Parts an hour at least", "parts_per_hour>=#"],
  ["Lines without stock at most, in % of their time", "stockout_share<=#%"],
  ["Output lost to transport at most, in %", "transport_loss_share<=#%"],
];
const SHOWN_AT_FIRST = 4;

let fleets = 1;
/** Counts the requests for the number of runs, so that a late answer is dropped. */
let turns = 0;

export function addSizingFields() {
  const targets = TARGETS.map(([words, target], index) => {
    const limits = { min: 0, max: target.endsWith("%") && 100, step: "any" };
    const input = { "data-target": target, type: "number", ...limits, value: !index && 15 };
    return h("label.field", {}, words, h("input", input));
  });
  /** @type {(words: string, id: string, min: number, max: number, value: number) => Element} */
  const limit = (words, id, min, max, value) =>
    h(
      "label.field",
      {},
      words,
      h("input", { id, type: "number", min, max, value, required: true }),
    );
  patch(
    element("size"),
    h("legend", {}, "Targets to meet. Fill in one or more."),
    targets.slice(0, SHOWN_AT_FIRST),
    h("details", {}, h("summary", {}, "More targets"), targets.slice(SHOWN_AT_FIRST)),
    h(
      "div.fields",
      {},
      limit("Most vehicles", "max-vehicles", 1, 5000, 10),
      limit("Runs of each, at most", "max-replications", 2, 2000, 160),
    ),
    h(
      "label",
      {},
      h("input", { id: "extras", type: "checkbox", checked: true }),
      " Also try a repair, and more demand",
    ),
    h(
      "label",
      { id: "proportions" },
      h("input", { id: "keep-proportions", type: "checkbox" }),
      " Keep the fleets' proportions",
    ),
  );
}

/** @type {(fleetCount: number, vehicles: number) => void} */
export function prepareSizing(fleetCount, vehicles) {
  fleets = fleetCount;
  element("proportions").hidden = fleets < 2;
  field("max-vehicles").value = String(Math.min(5000, Math.max(10, 2 * vehicles)));
}

function targetInputs() {
  return [...element("size").querySelectorAll("input")].filter(({ dataset }) => dataset.target);
}

function effort() {
  const replications = Number(field("replications").value);
  return {
    replications,
    max_replications: Math.max(replications, Number(field("max-replications").value)),
    max_vehicles: Number(field("max-vehicles").value),
    extras: field("extras").checked,
  };
}

export function sizingQuestion() {
  const targets = targetInputs().flatMap(({ dataset, value }) =>
    value ? [`${dataset.target}`.replace("#", value)] : [],
  );
  if (!targets.length) {
    throw new Error("Fill in a target.");
  }
  return { targets, ...effort(), keep_proportions: field("keep-proportions").checked };
}

/** Fills in the targets that a study was asked for. @param {{targets: string[]}} question */
export function showSizing({ targets }) {
  for (const input of targets.length ? targetInputs() : []) {
    const [before, after] = `${input.dataset.target}`.split("#");
    input.value =
      targets
        .find((it) => it.startsWith(before))
        ?.slice(before.length)
        .replace(after, "") ?? "";
  }
}

/** Says how many runs it takes to compare so many things, or to size them.
 * @type {(isSizing: boolean, count: number) => Promise<void>} */
export async function mostRuns(isSizing, count) {
  const turn = ++turns;
  let text = counted(count * effort().replications, "run");
  if (isSizing) {
    const asked = { ...effort(), fleets: field("keep-proportions").checked ? 1 : fleets };
    const query = Object.entries(asked).map((pair) => pair.join("="));
    const isWhole = Object.values(asked).every(
      (it) => it === false || (it && +it % 1 === 0 && +it > 0),
    );
    const most = isWhole && (await get(`studies/most-runs?${query.join("&")}`).catch(() => 0));
    text =
      most && count ? `At most ${counted(count * most, "run")}, if every size is a close call` : "";
  }
  if (turn === turns) {
    element("most-runs").textContent = text && `${text}.`;
  }
}
