// The whole run's figures, and those of the run beside it.

import { withAdvice } from "../advice.js";
import { app, caption } from "../app.js";
import { h } from "../dom.js";
import { distance, number, percent, percentOfAll, span } from "../format.js";
import { link, nothing, section } from "./parts.js";

/** @typedef {(value: number | null) => string} Words */

/** @type {Words} */
const fine = (share) => percent(share, 1);
/** @type {Words} */
const fineOfAll = (share) => percentOfAll(share, 1);
/** For a figure whose zero is the worst news. @param {number | null} value */
const isKnown = (value) => value !== null;

/** Each with its key in the summary, and if it is not always shown, the test for that.
 * @type {[string, string, Words, ((value: number | null) => boolean)?][]} */
const FIGURES = [
  ["Parts an hour", "parts_per_hour", (rate) => number(rate, 1), isKnown],
  ["With instant transport", "instant_parts_per_hour", (rate) => number(rate, 1), isKnown],
  ["Output lost to transport", "transport_loss_share", fine, isKnown],
  ["Flow time, mean", "flow_time_mean", span, isKnown],
  ["Parts unfinished", "parts_unfinished", number, Boolean],
  ["Machines starved", "starved_share", fine, isKnown],
  ["Machines blocked", "machine_blocked_share", fine, Boolean],
  ["Lines without stock", "stockout_share", fine, isKnown],
  ["Orders delivered", "delivered", number],
  ["Rejected", "rejected", number, Boolean],
  ["Unfinished", "unfinished", number, Boolean],
  ["Cancelled", "cancelled", number, Boolean],
  ["Lead time, mean", "lead_time_mean", span],
  ["95% within", "lead_time_p95", span],
  ["Longest", "lead_time_max", span],
  ["Wait for a vehicle", "wait_mean", span],
  ["On time, of those due", "on_time_share", fineOfAll, isKnown],
  ["Late orders", "late", number, Boolean],
  ["Orders an hour", "throughput_per_hour", (rate) => number(rate, 1)],
  ["Fleet busy", "utilisation", fine],
  ["Idle", "idle_share", fine],
  ["Blocked", "blocked_share", fine],
  ["Waiting for lifts", "lift_wait_share", fine, Boolean],
  ["Charging", "charging_share", fine, Boolean],
  ["Broken down", "down_share", fine, Boolean],
  ["Lowest battery", "battery_min", percent, isKnown],
  ["Distance", "distance", distance],
  ["Gap to the bound", "gap", fine, Boolean],
  ["Bays added", "bays_added", number, Boolean],
];

/** @type {(before: number | null, after: number | null, isShare: boolean) => string} */
function change(before, after, isShare) {
  if (before === null || after === null || (!before && !isShare)) {
    return "";
  }
  const amount = 100 * (isShare ? after - before : after / before - 1);
  const size = number(Math.abs(amount), Math.abs(amount) < 10 ? 1 : 0);
  return size === "0.0" ? "" : `${amount > 0 ? "+" : "−"}${size}${isShare ? " pt" : "%"}`;
}

export function resultTable() {
  const { runs } = app;
  const summaries = runs.flatMap((run) => (run.info.summary ? [run.info.summary] : []));
  if (summaries.length < runs.length) {
    const stopped = runs.find(({ state }) => ["failed", "cancelled"].includes(state.status));
    const words = stopped
      ? stopped.state.error || "The run was stopped, so it has no result."
      : "This appears once the run is simulated to its end. Flat out gets there soonest.";
    return section("The whole run", "", nothing(words));
  }
  const isPair = runs.length > 1;
  const chip = (/** @type {number} */ side) =>
    isPair && h(`span.chip.side${side}`, { title: caption(side) }, "AB"[side]);
  const rows = FIGURES.map(([name, key, words, matters]) => {
    const values = summaries.map((summary) => summary[key] ?? null);
    const isShare = [fine, fineOfAll, percent].includes(words);
    return (
      (!matters || values.some(matters)) &&
      h(
        "tr",
        {},
        h("th", {}, name),
        values.map((value) => h("td", {}, words(value))),
        isPair && h("td.muted", {}, change(values[0], values[1], isShare)),
      )
    );
  });
  const heads = isPair && h("tr", {}, h("th"), h("td", {}, chip(0)), h("td", {}, chip(1)), h("td"));
  const { warmup } = runs[0].floor;
  return section(
    "The whole run",
    `seed ${runs[0].floor.seed}`,
    runs.map((run, side) => run.info.cautions.map((text) => h("p.callout", {}, chip(side), text))),
    h("table.figures", {}, heads, rows),
    summaries.map(
      ({ bottleneck: place, bottleneck_kind: kind }, side) =>
        place !== null &&
        h(
          "p.finding",
          {},
          chip(side),
          "The bottleneck is the ",
          `${kind}` === "breakdown" ? "breakdowns of " : `${kind} `,
          link(`${kind}` === "breakdown" ? "vehicle" : "place", `${place}`),
          `${kind}` === "machine" ? ". More vehicles will not help the output." : ".",
        ),
    ),
    nothing(
      warmup > 0 && `Times and shares leave out the first ${span(warmup)}. `,
      "This is one simulated day. Before you decide, let a study repeat it over many.",
    ),
  );
}

/** @param {Run} run */
export function resultPage({ id, floor, info }) {
  const address = { href: `api/runs/${id}/report.html`, target: "_blank" };
  const report = info.summary && h("div.pair", {}, h("a.button", address, "Open the report"));
  const { lines, warnings } = floor.as_read;
  const read = [
    ...lines.map((text) => h("p", {}, withAdvice(text))),
    ...warnings.map((text) => h("p.callout", {}, withAdvice(text, id === app.uploaded))),
  ];
  const notes = floor.notices
    .filter((text) => !warnings.includes(text))
    .map((text) => h("p.muted", {}, withAdvice(text, id === app.uploaded)));
  const again =
    id === app.uploaded && h("button", { "data-reread": "" }, "Read the files with options");
  return [
    read.length > 0 && section("The demand as it was read", "", read, !notes.length && again),
    notes.length > 0 && section("What was assumed", "", notes, again),
    resultTable(),
    report,
  ];
}
