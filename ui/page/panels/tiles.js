// The figures above the floor, up to the time shown.

import { app, on } from "../app.js";
import { element, h, patch } from "../dom.js";
import {
  clamp,
  clockTime,
  number,
  percent,
  percentOfAll,
  roundUp,
  roundUpTime,
  span,
} from "../format.js";
import { fleetTime, stateBar } from "../states.js";
import { lineChart } from "./chart.js";

/**
 * @typedef {object} Tile
 * @property {string} name
 * @property {string} meaning
 * @property {(figures: Figures) => string} value
 * @property {(figures: Figures) => string} note
 * @property {"backlog" | "lead_time" | "throughput" | "output"} [chart]
 * @property {() => Element} [picture] in place of a chart
 * @property {(floor: Floor) => boolean} [applies] by default, always
 */

/** @type {Tile[]} */
const TILES = [
  {
    name: "Output",
    meaning: "Parts finished in an hour.",
    value: ({ parts_per_hour: rate }) => (rate == null ? "–" : `${number(rate, 1)} /h`),
    note: ({ parts_in_progress: parts = 0 }) => `${number(parts)} in progress`,
    chart: "output",
    applies: makesParts,
  },
  {
    name: "Lines stand",
    meaning: "The share of the supplied lines' time without stock.",
    value: ({ stockout_share: share = null }) => percent(share, 1),
    note: ({ lines_standing: lines }) => (lines ? `${number(lines)} now` : "none now"),
    applies: ({ factory }) => Boolean(factory?.lines.length),
  },
  {
    name: "Backlog",
    meaning: "Orders that are released and not yet complete.",
    value: ({ backlog }) => number(backlog),
    note: ({ oldest }) => (oldest === null ? "no open orders" : `oldest ${span(oldest)}`),
    chart: "backlog",
  },
  {
    name: "Lead time",
    meaning: "The mean time from an order's release to its completion.",
    value: (figures) => span(figures.lead_time_mean),
    note: ({ lead_time_p95: most }) =>
      most === null ? "no order done yet" : `95% within ${span(most)}`,
    chart: "lead_time",
  },
  {
    name: "On time",
    meaning: "Of the orders with a due time, those delivered by it.",
    value: (figures) => percentOfAll(figures.on_time_share),
    note: ({ late }) => `${number(late)} done late`,
    applies: (floor) => floor.has_due_times,
  },
  {
    name: "Throughput",
    meaning: "Orders completed in an hour.",
    value: ({ throughput_per_hour: rate }) =>
      rate === null ? "–" : `${number(rate, rate < 10 ? 1 : 0)} /h`,
    note: ({ delivered, released }) => `${number(delivered)} of ${number(released)} done`,
    chart: "throughput",
    applies: (floor) => !makesParts(floor),
  },
  {
    name: "Fleet busy",
    meaning: "The share of the time on shift spent driving for orders, docking and handling.",
    value: ({ utilisation }) => percent(utilisation),
    note: ({ idle_share: idle }) =>
      idle === null ? "no time on shift yet" : `${percent(idle)} idle`,
    picture: bars,
  },
];

/** @param {Floor} floor */
function makesParts({ factory }) {
  return Object.keys(factory?.steps ?? {}).length > 0;
}

/** @type {{tile: number, share: number} | null} */
let pointer = null;

export function setUpTiles() {
  const holder = element("tiles");
  holder.addEventListener("pointermove", (event) => {
    const chart = /** @type {Element} */ (event.target).closest(".chart");
    const box = chart?.getBoundingClientRect();
    const tile = [...holder.children].findIndex((child) => child.contains(chart));
    pointer = box ? { tile, share: clamp((event.clientX - box.left) / box.width, 0, 1) } : null;
    show();
  });
  holder.addEventListener("pointerleave", () => {
    pointer = null;
    show();
  });
  on(["figures", "runs"], show);
  show();
}

function show() {
  const all = app.runs.flatMap((run) => (run.figures ? [run.figures] : []));
  const tiles = TILES.filter(
    ({ applies }) => !applies || app.runs.some((run) => applies(run.floor)),
  );
  patch(
    element("tiles"),
    tiles.map((tile, index) => {
      const period = all[0] && tile.chart !== "backlog" ? ` ${periodOf(all[0])}` : "";
      const values = all.map((figures, side) => {
        const [value, unit] = tile.value(figures).split(" ");
        const chip = all.length > 1 && h(`span.chip.side${side}`, {}, "AB"[side]);
        return h("p.value", {}, chip, h("b", {}, value), unit && h("small", {}, unit));
      });
      return h(
        `article.tile.card.${all.length > 1 ? "two" : "one"}`,
        { "aria-label": tile.name },
        h(
          "div.words",
          { title: tile.meaning + period },
          h("h2", {}, tile.name),
          values,
          all.length === 1 && h("p.note", {}, tile.note(all[0])),
        ),
        tile.chart
          ? chartOf(tile.chart, all, pointer?.tile === index ? pointer.share : null)
          : tile.picture?.(),
      );
    }),
  );
}

/** @param {Figures} figures */
function periodOf({ period: [start, end] }) {
  return `From ${clockTime(start, false)} to ${clockTime(end, false)}.`;
}

/** @type {(key: NonNullable<Tile["chart"]>, all: Figures[], pointer: number | null) => Element} */
function chartOf(key, all, pointer) {
  const series = all.map(({ charts }) => ({ times: charts.times, values: charts[key] }));
  const rounded = (/** @type {(value: number) => number} */ up) => (/** @type {number} */ most) =>
    Math.ceil(most / up(most / 6)) * up(most / 6);
  const axis =
    key === "lead_time"
      ? { top: rounded(roundUpTime), words: span }
      : { top: rounded((value) => Math.max(1, roundUp(value))), words: number };
  return lineChart(series, axis, pointer);
}

function bars() {
  const figures = app.runs[0]?.figures;
  const blocked = app.runs.length === 1 ? figures?.blocked_share : null;
  return h(
    "div.bars",
    {},
    app.runs.map((run) => stateBar(run.floor.states, fleetTime(run))),
    h("span", {}, blocked == null ? "By state" : `${percent(blocked, 1)} blocked`),
  );
}
