// A small line chart of one figure over time, with a line for each run.

import { h } from "../dom.js";
import { clockTime } from "../format.js";

const [WIDTH, HEIGHT] = [300, 100];

/** @typedef {{times: number[], values: (number | null)[]}} Series */

/**
 * @param {Series[]} series
 * @param {{top: (most: number) => number, words: (value: number | null) => string}} axis
 * @param {number | null} pointer where it is along the chart, from 0 to 1
 */
export function lineChart(series, axis, pointer) {
  const end = Math.max(60, ...series.map(({ times }) => times.at(-1) ?? 0));
  const most = Math.max(1, ...series.flatMap(({ values }) => values.map((value) => value ?? 0)));
  const top = axis.top(most);
  const shapes = series.map(({ times, values }, side) => {
    const points = values.flatMap((value, index) =>
      value === null ? [] : [[(WIDTH * times[index]) / end, HEIGHT * (1 - value / top)]],
    );
    const line = `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
    return (
      points.length > 1 && [
        series.length === 1 && h("path.area.side0", { d: `${line}V${HEIGHT}H${points[0][0]}z` }),
        h(`path.line.side${side}`, { d: line }),
      ]
    );
  });
  const time = (pointer ?? 0) * end;
  const readings = series.map(({ times, values }) => {
    const index = times.findLastIndex((each) => each <= time);
    return axis.words(values[index] ?? null);
  });
  const x = (pointer ?? 0) * WIDTH;
  return h(
    "div.chart",
    {},
    h(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none" },
      h("path.rule", { d: `M0 0H${WIDTH}M0 ${HEIGHT / 2}H${WIDTH}M0 ${HEIGHT}H${WIDTH}` }),
      shapes,
      pointer !== null && h("path.cursor", { d: `M${x} 0V${HEIGHT}` }),
    ),
    h("span.top", {}, series.some(({ values }) => values.some(Boolean)) && axis.words(top)),
    pointer === null
      ? h("span.times", {}, h("span", {}, "0:00"), h("span", {}, clockTime(end, false)))
      : h("span.times.reading", {}, `${clockTime(time, false)} · ${readings.join(" | ")}`),
  );
}
