// Explains the vehicle, the order or the place that was clicked.

import { h } from "../dom.js";
import { closedAt } from "../floor/marks.js";
import { planOf } from "../floor/plan.js";
import { clockTime, counted, distance, number, percent, span, total } from "../format.js";
import { icon } from "../icons.js";
import { placeName } from "../names.js";
import { doing, lookOf, sharesOnShift, sign, stateBar } from "../states.js";
import { battery, joined, link, nothing, orderRow, section, statusTag } from "./parts.js";

/** @type {(name: string, ...aside: Child[]) => Element} */
export function title(name, ...aside) {
  const back = h("button.plain", { "data-back": "", "aria-label": "Back" }, icon("left"));
  return h("header.picked", {}, back, h("h2", {}, name), aside);
}

/** @type {(name: string, words: string) => Child} */
export function absent(name, words) {
  return [title(name), nothing(words)];
}

/** @param {Goods} goods */
function goodsOf({ quantity, order, pool }) {
  return [`${number(quantity)} × `, order ? link("order", order) : pool];
}

/** @type {(run: Run, detail: VehicleDetail) => Child} */
export function vehiclePage({ floor, frame, figures }, detail) {
  const index = floor.vehicles.findIndex(({ id }) => id === detail.id);
  if (!frame || !figures) {
    return title(detail.id);
  }
  const [vehicle, seconds] = [frame.vehicles[index], figures.time_by_state[index]];
  const behind = frame.vehicles.filter((other) => other.waiting_for === vehicle.id);
  const stops = detail.stops.map(({ node, time, tasks }) =>
    h(
      "li",
      {},
      h("p", {}, link("place", node), h("time", {}, clockTime(time))),
      tasks.map((task) =>
        h("p.muted", {}, task.action === "pick" ? "Pick up " : "Drop ", goodsOf(task)),
      ),
    ),
  );
  const cargo = detail.cargo.map((goods) =>
    h("p", {}, goodsOf(goods), goods.to && [" for ", link("place", goods.to)]),
  );
  const shares = sharesOnShift(floor.states, seconds);
  const times = floor.states.map(
    (state, slot) =>
      seconds[slot] > 0 &&
      h(
        "p.split",
        {},
        h("span.entry", {}, sign(state), lookOf(state).name),
        h("span.muted", {}, span(seconds[slot])),
        h("b", {}, percent(shares[slot])),
      ),
  );
  return [
    title(vehicle.id, battery(vehicle.battery)),
    h(
      "div.now",
      {},
      sign(vehicle.state),
      h(
        "div",
        {},
        h("b", {}, doing(vehicle)),
        h("p.muted", {}, `for ${span(Math.max(0, frame.time - detail.since))}`),
        vehicle.waiting_for && h("p", {}, "Waiting for ", link("vehicle", vehicle.waiting_for)),
        behind.length > 0 &&
          h("p", {}, "Holding up ", joined(behind.map(({ id }) => link("vehicle", id)))),
      ),
    ),
    section(
      "Stops ahead",
      "",
      stops.length ? h("ol.steps", {}, stops) : nothing("It has no trip."),
    ),
    section(
      "Cargo",
      `${number(vehicle.load)} of ${counted(floor.vehicles[index].capacity, "unit")}`,
      cargo.length ? cargo : nothing("Empty."),
    ),
    section("Time by state", counted(detail.trips, "trip"), stateBar(floor.states, seconds), times),
  ];
}

/** @type {(run: Run, order: OrderDetail) => Child} */
export function orderPage(run, order) {
  const end = (/** @type {string} */ name) => (name ? link("place", name) : "any depot");
  const terms = [
    counted(order.quantity, "unit"),
    order.pool && `pool ${order.pool}`,
    order.priority && `priority ${order.priority}`,
    order.due !== null && `due at ${clockTime(order.due)}`,
  ];
  return [
    title(order.id, statusTag(order.status)),
    h("p.lead", {}, end(order.from), " → ", end(order.to)),
    nothing(terms.filter(Boolean).join(" · ")),
    order.part && nothing("It moves the part ", link("part", order.part), "."),
    order.status === "future" && nothing(`It is released at ${clockTime(order.time)}.`),
    order.reason && h("p.callout", {}, `${order.reason[0].toUpperCase()}${order.reason.slice(1)}.`),
    order.why &&
      section("Why it waits", span(order.age), h("div.callout", {}, whyWaiting(run, order.why))),
    order.history.length > 0 &&
      section(
        "History",
        order.why ? "" : span(order.age),
        h("ol.steps.plain", {}, order.history.map(eventRow)),
      ),
  ];
}

/** @type {(run: Run, why: NonNullable<OrderDetail["why"]>) => Child} */
function whyWaiting(
  { floor, frame },
  { waiting_for: cause, older, passed_over: passed, last_reason },
) {
  const free = frame?.vehicles.filter(({ state }) => state === "idle" || state === "parking") ?? [];
  /** @type {Record<string, string>} */
  const causes = {
    "any vehicle": "No vehicle was left for it when it came in.",
    "the batch window": "Orders were being gathered for the batch window when it came in.",
    "a closed lane": "A closed lane was in its way when it came in.",
    "the next tour": "Only a tugger train may take it, on its next tour.",
    "the planner": `A vehicle was free when it came in, but ${floor.policy} did not send one.`,
  };
  const lines = [
    causes[cause] ??
      (cause && `It is waiting for ${cause}. No other vehicle could take it when it came in.`),
    older > 0 &&
      `${counted(older, "older order")} ${older === 1 ? "has" : "have"} no vehicle either.`,
    passed > 0 &&
      `${counted(passed, "decision")} left it out${last_reason && ` (last: ${last_reason})`}.`,
    `${free.length ? number(free.length) : "None"} of ${counted(floor.vehicles.length, "vehicle")} free now.`,
  ];
  return lines.map((line) => line && h("p", {}, line));
}

/** @param {OrderEvent} event */
function eventRow({ time, event, vehicle = "", node = "", quantity = 0, reason }) {
  const handled = (/** @type {string} */ verb) => [
    link("vehicle", vehicle),
    ` ${verb} ${number(quantity)} at `,
    link("place", node),
  ];
  const words = {
    assigned: [link("vehicle", vehicle), " got it"],
    withdrawn: ["It was taken from ", link("vehicle", vehicle)],
    pick: handled("picked up"),
    drop: handled("dropped"),
  }[event] ?? [event[0].toUpperCase() + event.slice(1)];
  return h(
    "li",
    {},
    h("p", {}, h("span", {}, words), h("time", {}, clockTime(time))),
    reason && nothing(reason),
  );
}

/** @type {(run: Run, name: string, orders: OrderList | null, machines: Child) => Child} */
export function placePage({ floor, frame, figures }, name, orders, machines) {
  const plan = planOf(floor);
  const place = plan.places.get(name);
  const node = plan.numbers.get(name);
  const lane = place?.lanes.length ? floor.lanes[place.lanes[0]] : null;
  const lift = node === undefined ? name : plan.lifts.get(node);
  const isHere = (/** @type {string | undefined} */ other) =>
    other !== undefined && (other === lift || plan.places.get(other) === place);
  const lost = total(figures?.blocked.filter(([other]) => isHere(other)).map(([, s]) => s) ?? []);
  const queue =
    frame?.vehicles.filter((v) => floor.waiting_states.includes(v.state) && isHere(v.place)) ?? [];
  const passages = figures?.traffic.find(([number]) => number === place?.lanes[0])?.[1] ?? 0;
  const closure = closedAt(floor, frame?.time ?? 0).find(
    ({ lane: ends }) => lane && ends.includes(lane.from) && ends.includes(lane.to),
  );
  const isLift = floor.lifts.some(({ id }) => id === name);
  const kind = lane
    ? `${lane.type} lane`
    : node === undefined
      ? isLift
        ? "lift"
        : "zone"
      : plan.kinds[node];
  /** @type {(words: string, value: Child) => Element} */
  const fact = (words, value) => h("p.split", {}, h("span.muted", {}, words), h("b", {}, value));
  const { label, cluster, capacity } = floor.nodes[node ?? -1] ?? {};
  return [
    title(placeName(name), h("span.tag", {}, kind)),
    closure &&
      h(
        "p.callout",
        {},
        closure.end === null ? "Closed permanently." : `Closed until ${clockTime(closure.end)}.`,
      ),
    label && fact("Id", name),
    cluster && fact("Cluster", cluster),
    capacity !== undefined && fact("Room for", counted(capacity, "vehicle")),
    lane && [fact("Length", distance(lane.length)), fact("Passages", number(passages))],
    fact("Time lost waiting for it", span(lost)),
    fact(
      "Waiting now",
      queue.length ? joined(queue.map(({ id }) => link("vehicle", id))) : "no vehicle",
    ),
    machines,
    orders &&
      (orders.open.length > 0 || ["station", "depot"].includes(kind)) &&
      section(
        "Orders waiting here",
        number(orders.open.length + orders.more),
        orders.open.length ? orders.open.map(orderRow) : nothing("None."),
      ),
    orders?.ended.length ? section("Latest to end", "lead time", orders.ended.map(orderRow)) : null,
  ];
}
