// The side panel's lists: the fleet, the orders and the dispatch decisions.

import { element, h } from "../dom.js";
import { clamp, clockTime, counted, number, percent, span } from "../format.js";
import { placeName } from "../names.js";
import { doing, sign, stateBar } from "../states.js";
import { battery, joined, link, nothing, orderRow, section } from "./parts.js";

const MOST_PLACES = 4;
const ROW_REMS = 3.6; // as the style sheet has it
const ROWS_DRAWN = 36;
const MOST_NAMES = 4;
const MOST_TRIPS = 6;

/** @param {Run} run */
export function fleetPage({ floor, frame, figures }) {
  if (!frame || !figures) {
    return [];
  }
  const places = figures.blocked.slice(0, MOST_PLACES).map(([name, seconds]) => {
    const width = `width:${((100 * seconds) / figures.blocked[0][1]).toFixed(0)}%`;
    const meter = h("span.meter", {}, h("i", { style: width }));
    return h(
      "button.row.place",
      { "data-place": name },
      h("b", {}, placeName(name)),
      meter,
      span(seconds),
    );
  });
  // Only the rows near the scrolled position are made, and empty space stands for the others.
  const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  const above = Math.floor(element("scroller").scrollTop / (ROW_REMS * rem)) - 10;
  const first = clamp(above, 0, Math.max(0, frame.vehicles.length - ROWS_DRAWN));
  const rows = frame.vehicles.slice(first, first + ROWS_DRAWN).map((vehicle, index) => {
    const words = vehicle.waiting_for ? `Waiting for ${vehicle.waiting_for}` : doing(vehicle);
    return h(
      "button.row.vehicle",
      { "data-vehicle": vehicle.id },
      sign(vehicle.state),
      h(
        "span.what",
        {},
        h("b", {}, vehicle.id),
        h("span.muted", {}, words),
        battery(vehicle.battery),
      ),
      stateBar(floor.states, figures.time_by_state[first + index]),
      h("small", {}, percent(figures.utilisations[first + index])),
    );
  });
  const below = frame.vehicles.length - first - rows.length;
  const space = `padding-block:${first * ROW_REMS}rem ${below * ROW_REMS}rem`;
  return [
    section(
      "Where vehicles wait",
      "time lost",
      places.length ? places : nothing("Nowhere so far."),
    ),
    section("Vehicles", "time by state, and share busy", h("div.rows", { style: space }, rows)),
  ];
}

/** @param {OrderList} orders */
export function ordersPage({ open, more, ended }) {
  return [
    section(
      "Open",
      `${number(open.length + more)}, oldest first`,
      open.length ? open.map(orderRow) : nothing("No order is open."),
      more > 0 && nothing(`and ${number(more)} more`),
    ),
    ended.length > 0 && section("Latest to end", "lead time", ended.map(orderRow)),
  ];
}

/** @param {DecisionLine[]} decisions */
export function decisionsPage(decisions) {
  const isBounded = decisions.some(({ gap }) => gap !== null);
  return section(
    "Dispatch decisions",
    "latest first",
    decisions.length > 0 &&
      nothing(
        isBounded
          ? "The gap is the most that better routing could have saved on that batch."
          : "These have no lower bound, so no gap. The tree, cluster and mdvrp policies give one.",
      ),
    decisions.length ? decisions.map(decisionRow) : nothing("None yet."),
  );
}

/** @param {DecisionLine[]} decisions */
export function latestDecisions(decisions) {
  return (
    decisions.length > 0 && section("Latest decisions", "", decisions.slice(0, 4).map(decisionRow))
  );
}

/** @param {DecisionLine} decision */
function decisionRow(decision) {
  const { time, trips, cost, unit, gap, reason, scores } = decision;
  const amount = (/** @type {number | null} */ value) => `${number(value)} ${unit}`;
  /** @type {(verb: string) => (trip: DecisionLine["trips"][0]) => Child} */
  const line =
    (verb) =>
    ({ vehicle, orders }) =>
      h(
        "p",
        {},
        link("vehicle", vehicle),
        ` ${verb} `,
        joined(orders.slice(0, MOST_NAMES).map((order) => link("order", order))),
        orders.length > MOST_NAMES && ` and ${orders.length - MOST_NAMES} more`,
      );
  const sent = [
    ...decision.withdrawn.map(line("gives up")),
    ...trips.map(line("takes")),
    ...decision.added.map(line("changes its trip for")),
  ];
  return h(
    "article.decision",
    {},
    h(
      "header",
      {},
      h("time", {}, clockTime(time)),
      h(
        "span.muted",
        {},
        `${counted(decision.batch_size, "order")}, ${decision.idle_vehicles} idle`,
      ),
      gap !== null && h("span.tag.gap", {}, `gap ${percent(Math.max(0, gap), 1)}`),
    ),
    sent.length ? sent.slice(0, MOST_TRIPS) : h("p", {}, "No trip starts."),
    sent.length > MOST_TRIPS && h("p", {}, `and ${counted(sent.length - MOST_TRIPS, "more trip")}`),
    h(
      "p.muted",
      { title: scores && `Scores: ${scores}` },
      joined(
        [amount(cost), gap !== null && `bound ${amount(decision.lower_bound)}`, reason].filter(
          Boolean,
        ),
        " · ",
      ),
    ),
  );
}
