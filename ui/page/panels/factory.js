// The side panel's pages on machines, supplied lines and parts.

import { h } from "../dom.js";
import { clockTime, number, percent, span, total } from "../format.js";
import { MACHINE_LOOKS, machineBar, machineSign } from "../machine-states.js";
import { placeName } from "../names.js";
import { title } from "./explain.js";
import { link, nothing, section, statusTag } from "./parts.js";

const MOST_ROWS = 60;

/**
 * With `node`, only what stands there.
 * @type {(run: Run, overview: FactoryOverview, node?: number) => Child}
 */
export function factoryPage({ floor, frame }, overview, node) {
  const [plant, now] = [floor.factory, frame?.factory];
  if (!plant || !now) {
    return null;
  }
  const [machineTimes, lineTimes] = [new Map(overview.machines), new Map(overview.lines)];
  const stocks = new Map(overview.stocks);
  const isShown = (/** @type {{node: number}} */ it) => node === undefined || it.node === node;
  /** @type {(name: Child, state: string, words: Child, seconds?: number[]) => Element} */
  const row = (name, state, words, seconds = []) =>
    h(
      "div.machine",
      {},
      machineSign(state),
      h("span.what", {}, h("b", {}, name), h("span.muted", {}, words)),
      machineBar(plant.states, seconds),
      h("small", {}, percent(total(seconds) ? seconds[0] / total(seconds) : null)),
    );
  const cells = plant.cells.map((cell, at) => {
    const { machines, input, output } = now.cells[at];
    const place = floor.nodes[cell.node].id;
    return (
      isShown(cell) &&
      h(
        "div.cell",
        {},
        machines.slice(0, MOST_ROWS).map(({ state, part }, index) => {
          const name = cell.machines[index];
          const words = [
            MACHINE_LOOKS[state].name,
            part && [state === "working" ? " on " : " with ", link("part", part)],
          ];
          const named = h("button.link", { "data-place": place }, placeName(name));
          return row(named, state, words, machineTimes.get(name));
        }),
        h(
          "p.levels",
          {},
          level("In front", input, cell.input),
          level("Behind", output, cell.output),
        ),
      )
    );
  });
  const lines = plant.lines.map((line, at) => {
    const { state, stock, on_order: ordered } = now.lines[at];
    const words = `${state === "starved" ? "Stands" : `${number(stock)} in stock`}, ${number(ordered)} on order`;
    const named = h("button.link", { "data-place": floor.nodes[line.node].id }, line.name);
    return (
      isShown(line) &&
      h(
        "div.cell",
        {},
        row(named, state, words, lineTimes.get(line.name)),
        stockChart(stocks.get(line.name) ?? [], line),
      )
    );
  });
  const [someCells, someLines] = [cells, lines].map((all) =>
    all.filter(Boolean).slice(0, MOST_ROWS),
  );
  const { open, more, ended } = overview;
  return [
    someCells.length > 0 && section("Machines", "time by state, and share working", someCells),
    someLines.length > 0 && section("Supplied lines", "stock in the last hour", someLines),
    node === undefined &&
      Object.keys(plant.steps).length > 0 && [
        section(
          "Parts in progress",
          `${number(open.length + more)}, oldest first`,
          open.length ? open.map(partRow) : nothing("None."),
          more > 0 && nothing(`and ${number(more)} more`),
        ),
        ended.length > 0 && section("Latest to end", "flow time", ended.map(partRow)),
      ],
  ];
}

/** @type {(words: string, parts: number, room: number | null) => Element} */
function level(words, parts, room) {
  const width = `width:${room ? Math.min(100, (100 * parts) / room).toFixed(0) : 0}%`;
  return h(
    "span",
    {},
    `${words} ${number(parts)}${room === null ? "" : ` of ${number(room)}`}`,
    Boolean(room) && h("span.meter", {}, h("i", { style: width })),
  );
}

/** The dashed line is the reorder level.
 * @type {(stocks: number[], line: FloorFactory["lines"][0]) => Element} */
function stockChart(stocks, { most, reorder_at: low }) {
  const steps = stocks.map((stock) => `V${most - stock}h1`).join("");
  return h(
    "svg.stock",
    { viewBox: `0 0 ${stocks.length || 1} ${most}`, preserveAspectRatio: "none" },
    h("path", { d: `M0 ${most}${steps}V${most}z` }),
    h("path.reorder", { d: `M0 ${most - low}H${stocks.length}` }),
  );
}

/** @param {PartDetail} part */
function partRow({ id, status, age, history }) {
  const last = history.at(-1);
  const place = placeName(last?.node ?? "");
  const where = {
    released: "Released, and not yet called",
    ordered: `Waits for a vehicle to ${place}`,
    pick: `On ${last?.vehicle}`,
    drop: `At ${place}`,
    queued: `Waits in front of ${place}`,
    started: `Being worked on at ${place}`,
    done: `Done at ${place}, and waits for room`,
  }[last?.event ?? ""];
  return h(
    "button.row.order",
    { "data-part": id },
    h("b", {}, id),
    status === "open" ? h("span") : statusTag(status),
    h("span.muted", {}, where),
    h("span.muted", {}, span(age)),
  );
}

/** @param {PartDetail} part */
export function partPage({ id, product, status, released, reason, age, history }) {
  return [
    title(id, statusTag(status)),
    nothing(`A part of ${product}`),
    status === "future" && nothing(`It is released at ${clockTime(released)}.`),
    reason && h("p.callout", {}, `${reason[0].toUpperCase()}${reason.slice(1)}.`),
    history.length > 0 &&
      section("History", span(age), h("ol.steps.plain", {}, history.map(eventRow))),
  ];
}

/** @param {PartEvent} event */
function eventRow({ time, event, node = "", vehicle = "", order = "" }) {
  const place = link("place", node);
  const words = {
    ordered: ["Called to ", place, " by ", link("order", order)],
    pick: [link("vehicle", vehicle), " picked it up at ", place],
    drop: [link("vehicle", vehicle), " dropped it at ", place],
    queued: ["Queued at ", place],
    started: ["Work began at ", place],
    done: ["Work ended at ", place],
  }[event] ?? [event[0].toUpperCase() + event.slice(1)];
  return h("li", {}, h("p", {}, h("span", {}, words), h("time", {}, clockTime(time))));
}
