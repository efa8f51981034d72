// A Gantt chart of the vehicles, the machines and the lines, shown in place of the floor.

import { get, oneAtATime } from "./api.js";
import { app, focused, on, view } from "./app.js";
import { choose, element, h, onClick, patch } from "./dom.js";
import { clockTime, counted, roundUpTime } from "./format.js";
import { MACHINE_LOOKS } from "./machine-states.js";
import { placeName } from "./names.js";
import { lookOf } from "./states.js";

export function setUpGantt() {
  const refresh = oneAtATime(show);
  onClick("stage", (stage) => view({ stage }));
  onClick("stretch", (stretch) => view({ stretch }));
  on(["view", "figures"], refresh);
}

async function show() {
  const [run, isShown] = [focused(), app.stage === "gantt"];
  choose("stage", app.stage);
  choose("stretch", app.stretch);
  element("gantt").hidden = !isShown;
  element("stretch").hidden = !isShown;
  element("overlays").hidden = isShown;
  if (!run || !isShown) {
    return;
  }
  // A lost connection is reported by the websocket, and the next figures try again.
  /** @type {Gantt | null} */
  const chart = await get(`runs/${run.id}/gantt`, { seconds: app.stretch }).catch(() => null);
  if (chart) {
    patch(
      element("gantt"),
      h("div.bar.ruler", {}, h("span"), h("div", {}, ticks(chart))),
      chart.rows.map((row, at) =>
        bar(run, row, chart.columns, row.kind !== chart.rows[at - 1]?.kind),
      ),
      chart.more > 0 && h("p.muted", {}, `and ${counted(chart.more, "more row")}`),
    );
  }
}

/** @param {Gantt} chart */
function ticks({ start, seconds }) {
  const step = roundUpTime(seconds / 8);
  const first = Math.ceil(start / step) * step;
  return Array.from({ length: Math.ceil((start + 0.97 * seconds - first) / step) }, (_, at) => {
    const time = first + at * step;
    const style = `left:${((100 * (time - start)) / seconds).toFixed(2)}%`;
    return h("span", { style }, clockTime(time, false));
  });
}

/** @type {(run: Run, row: Gantt["rows"][0], columns: number, isFirst: boolean) => Element} */
function bar({ floor }, { kind, name, spans }, columns, isFirst) {
  /** @type {Map<string, string>} */
  const outlines = new Map();
  for (const [left, width, state] of spans) {
    outlines.set(state, `${outlines.get(state) ?? ""}M${left} 0h${width}v1h-${width}z`);
  }
  const paths = [...outlines].map(([state, d]) => {
    const { colour } = kind === "vehicle" ? lookOf(state) : MACHINE_LOOKS[state];
    return h("path", { d, fill: colour, "data-state": state });
  });
  const { cells = [], lines = [] } = floor.factory ?? {};
  const host =
    kind === "line"
      ? lines.find((line) => line.name === name)
      : cells.find(({ machines }) => machines.includes(name));
  const target =
    kind === "vehicle"
      ? { "data-vehicle": name }
      : { "data-place": floor.nodes[host?.node ?? 0].id };
  return h(
    isFirst ? "div.bar.first" : "div.bar",
    {},
    h("button.link", target, kind === "machine" ? placeName(name) : name),
    h("svg", { viewBox: `0 0 ${columns} 1`, preserveAspectRatio: "none" }, paths),
  );
}
