// A study so far: its progress or its verdict, and a dot for every run.

import { app } from "../app.js";
import { h } from "../dom.js";
import {
  clamp,
  counted,
  distance,
  number,
  percent,
  roundUp,
  roundUpTime,
  span,
} from "../format.js";
import { icon } from "../icons.js";

/** @type {Record<string, (value: number) => string>} */
const WORDS = {
  time: span,
  length: distance,
  share: (share) => percent(share, 1).replace(".0%", "%"),
  number: (value) => number(value, 1).replace(/\.0$/, ""),
};

// Over a wider range than this, the least values would merge on an even scale.
const UNEVEN_ABOVE = 6;

/** `more` stands beside the links to its files.
 * @type {(study: Study | null, chosen: string, more?: Child) => Child} */
export function findings(study, chosen, more) {
  if (!study) {
    return h(
      "div.empty",
      {},
      icon("chart"),
      h("h2", {}, "One run is one random day"),
      h(
        "p.muted",
        {},
        "A study repeats it with other seeds, and tells a real difference from luck.",
      ),
    );
  }
  const { plot } = study;
  const figure = plot?.figures.find(({ key }) => key === chosen) ?? plot?.figures[0];
  return [
    study.status === "done" ? verdict(study, more) : progress(study),
    assumed(study),
    plot &&
      figure && [
        h(
          "div.figure-choice",
          {},
          plot.figures.map(({ key, name }) =>
            h("button", { "data-figure": key, "aria-pressed": String(key === figure.key) }, name),
          ),
        ),
        strips(study, plot.variants, figure),
        h(
          "p.muted.small",
          {},
          "Each dot is one run. Click it to watch that run. An arrow is one beyond the scale. ",
          `The bar is the ${percent(study.summary?.confidence)} interval of the mean.`,
        ),
      ],
    study.status === "done" && evidence(study),
  ];
}

/** @param {Study} study */
function progress({ status, error, name, done, planned }) {
  if (status === "failed") {
    return h("p.callout", { role: "alert" }, error);
  }
  const isRunning = status === "simulating";
  return h(
    "header",
    {},
    h(
      "h2",
      {},
      `${name}: ${isRunning ? "" : "stopped after "}${number(done)} of ${counted(planned, "run")}`,
    ),
    h(
      "div.progress",
      {},
      h("span.meter", {}, h("i", { style: `width:${(100 * done) / (planned || 1)}%` })),
      isRunning && h("button", { "data-stop-study": "" }, icon("stop"), "Stop"),
    ),
    h("p.muted", {}, "There is no verdict before the end, since looking early misleads."),
  );
}

/** @type {(study: Study, more: Child) => Element} */
function verdict({ id, name, done, summary, files = `api/studies/${id}` }, more) {
  return h(
    "header",
    {},
    h("p.muted", {}, `${name} · ${counted(done, "run")}`),
    h("h2.verdict", {}, summary?.verdict[0]),
    summary?.changes?.map((text) => h("p.changes", {}, text)),
    h(
      "div.actions",
      {},
      h("a.button", { href: `${files}/report.html`, target: "_blank" }, "Open the report"),
      h("a.button", { href: `${files}/files.zip`, download: "" }, icon("download"), "Files"),
      more,
    ),
  );
}

/** @param {Study} study */
function assumed({ summary }) {
  const items = (summary?.assumptions ?? []).map((text) => h("li", {}, text));
  return [
    summary?.warnings.map((text) => h("p.callout", {}, text)),
    items.length > 0 &&
      h("section.assumed", {}, h("h3", {}, "Assumed or added"), h("ul", {}, items)),
  ];
}

/** @param {Study} study */
function evidence({ summary }) {
  const rest = summary?.verdict.slice(1).filter((text) => !summary.changes?.includes(text));
  return rest?.map((text) => h("p", {}, text));
}

/** @type {(values: number[], kind: string) => {at: (value: number) => number, ticks: number[]}} */
function axisFor(values, kind) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const round = (/** @type {number} */ value) =>
    kind === "time" && value >= 1 ? roundUpTime(value) : roundUp(value);
  const isUneven = least > 0 && most / least > UNEVEN_ABOVE;
  const scaled = isUneven ? (/** @type {number} */ v) => Math.log(Math.max(v, least / 2)) : Number;
  const margin = (scaled(most) - scaled(least)) * 0.08 || Math.abs(most) * 0.05 || 1;
  const [low, high] = [scaled(least) - margin, scaled(most) + margin];
  const step = round((high - low) / 6);
  const ticks = [];
  let tick = isUneven ? round(least) : Math.ceil(Math.max(0, low) / step) * step;
  while (scaled(tick) <= high) {
    ticks.push(tick);
    tick = isUneven ? round(tick * Math.max(1.6, Math.exp((high - low) / 8))) : tick + step;
  }
  return { at: (value) => 100 * clamp((scaled(value) - low) / (high - low), 0, 1), ticks };
}

/** @type {(study: Study, variants: StudyVariant[], figure: {key: string, kind: string}) => Child} */
function strips(study, variants, { key, kind }) {
  const limit = study.summary?.curve?.find((row) => row.figure === key)?.limit;
  const valuesOf = (/** @type {StudyVariant[]} */ some) =>
    some.flatMap(({ runs }) => runs.flatMap((run) => run.values[key] ?? []));
  // An overloaded run's times say only that it is overloaded, so they do not stretch the scale.
  const sound = valuesOf(variants.filter(({ flaw }) => !flaw));
  const values = kind === "time" && sound.length > 1 ? sound : valuesOf(variants);
  if (!values.length) {
    return h("p.muted", {}, "No run has this figure so far.");
  }
  const { at, ticks } = axisFor(limit === undefined ? values : [...values, limit], kind);
  const left = (/** @type {number} */ value) => ({ style: `left:${at(value).toFixed(2)}%` });
  const rules = () => [
    ticks.map((tick) => h("i.rule", left(tick))),
    limit !== undefined && h("i.rule.limit", left(limit)),
  ];
  const rows = variants.map((variant) => {
    const { mean = null, low = null, high = null, words = "" } = variant.means[key] ?? {};
    const dots = variant.runs.map(({ seed, values }) => {
      const value = values[key];
      const policy = variant.policy in app.choices.policies ? variant.policy : null;
      const title = `${variant.variant}, seed ${seed}: ${WORDS[kind](value ?? 0)}`;
      const replay = JSON.stringify({ policy, seed, ...variant.replay });
      // The seed sets the height, so that dots with the same value can all be reached.
      const style = `${left(value ?? 0).style};top:${18 + ((seed * 0.618) % 1) * 64}%`;
      return (
        value != null &&
        h(at(value) === 100 ? "button.dot.beyond" : "button.dot", {
          "data-replay": replay,
          title,
          "aria-label": title,
          style,
        })
      );
    });
    const bar = low !== null && high !== null && `${left(low).style};width:${at(high) - at(low)}%`;
    const [tag, tone] = standing(study, variant, key);
    return h(
      `div.strip.${tone}`,
      {},
      h("b", {}, variant.variant),
      h(
        "div.plot",
        {},
        rules(),
        bar && h("i.interval", { style: bar }),
        mean !== null && at(mean) < 100 && h("i.mean", left(mean)),
        dots,
      ),
      h("span.reading", {}, variant.runs.length ? words : ""),
      h("span", {}, tag && h("span.tag", { title: variant.flaw }, tag)),
    );
  });
  const scale = [
    ticks
      .filter((tick) => limit === undefined || Math.abs(at(tick) - at(limit)) > 11)
      .map((tick) => h("span", left(tick), WORDS[kind](tick))),
    limit !== undefined && h("span.limit", left(limit), `target ${WORDS[kind](limit)}`),
  ];
  return h("div.strips", {}, rows, h("div.strip.axis", {}, h("span"), h("div.plot", {}, scale)));
}

/** A word on the variant, and its tone. @type {(study: Study, variant: StudyVariant, key: string) => string[]} */
function standing({ summary }, { variant, values, flaw, runs }, key) {
  if (runs.some((run) => run.error)) {
    return [`${runs.filter((run) => run.error).length} failed`, "flawed"];
  }
  if (flaw && runs.length) {
    return [flaw.includes("overload") ? "overloaded" : "cannot win", "flawed"];
  }
  if (!summary?.complete || values.traffic) {
    return ["", ""];
  }
  if (!summary.curve) {
    return summary.winners?.[key] === variant ? ["best", "best"] : ["", ""];
  }
  if (summary.vehicles && variant === summary.variant) {
    return ["the answer", "best"];
  }
  const statuses = summary.curve.filter((row) => row.variant === variant).map((row) => row.status);
  return [["misses", "undecided", "meets"].find((status) => statuses.includes(status)) ?? "", ""];
}
