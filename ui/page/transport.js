// Play, pause, step, speed and the timeline.

import { oneAtATime, request } from "./api.js";
import { app, on } from "./app.js";
import { element, field, fill, h, patch } from "./dom.js";
import { clockTime, number, percent, roundUpTime } from "./format.js";
import { icon } from "./icons.js";
import { report } from "./notes.js";
import { changeClock } from "./session.js";

let scrubbing = false;

export function setUpTransport() {
  const scrub = field("scrub");
  const step = (/** @type {number} */ sign, /** @type {{shiftKey: boolean}} */ event) =>
    changeClock({ step: sign * (event.shiftKey ? 60 : 1) });
  element("play").addEventListener("click", toggle);
  element("step").addEventListener("click", (event) => step(1, event));
  element("step-back").addEventListener("click", (event) => step(-1, event));
  element("stop").addEventListener("click", () => {
    for (const run of app.runs) {
      request("POST", `runs/${run.id}/cancel`).catch(report);
    }
  });
  field("speed").addEventListener("change", async () => {
    field("speed").setAttribute("data-pending", "");
    await changeClock({ speed: Number(field("speed").value) || null });
    field("speed").removeAttribute("data-pending");
  });
  let wanted = 0;
  const seek = oneAtATime(() => changeClock({ time: wanted }));
  scrub.addEventListener("input", () => {
    wanted = Number(scrub.value);
    seek();
  });
  scrub.addEventListener("pointerdown", () => {
    scrubbing = true;
  });
  for (const name of ["pointerup", "pointercancel"]) {
    document.addEventListener(name, () => {
      scrubbing = false;
    });
  }
  document.addEventListener("keydown", (event) => {
    const target = /** @type {Element} */ (event.target);
    if (
      target.closest("input:not(#scrub), textarea, select, dialog") ||
      event.altKey ||
      event.metaKey
    ) {
      return;
    }
    const sign = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (sign) {
      event.preventDefault();
      step(sign, event);
    } else if (event.key === " " && !target.closest("button, a")) {
      event.preventDefault();
      toggle();
    }
  });
  on(["clock"], showClock);
  on(["runs", "figures"], showTrack);
  on(["runs", "state"], showProgress);
  showClock();
}

function toggle() {
  const { ended, playing } = app.clock;
  changeClock(ended ? { time: 0, playing: true } : { playing: !playing });
}

function showClock() {
  const { time, end, ended, playing, speed } = app.clock;
  const [shape, words] = ended
    ? ["again", "Play again"]
    : playing
      ? ["pause", "Pause"]
      : ["play", "Play"];
  if (element("play").title !== words) {
    element("play").title = words;
    element("play").setAttribute("aria-label", words);
    patch(element("play"), icon(shape));
  }
  patch(element("time"), clockTime(time));
  patch(element("end"), `of ${clockTime(end)}`);
  const speeds = /** @type {HTMLSelectElement} */ (element("speed"));
  if (speed && ![...speeds.options].some((option) => Number(option.value) === speed)) {
    speeds.append(h("option", { value: speed }, `${number(speed, speed % 1 ? 1 : 0)}×`));
  }
  fill("speed", speed ?? "");
  if (!scrubbing) {
    field("scrub").max = String(end || 1);
    field("scrub").value = String(time);
  }
}

function showProgress() {
  const growing = app.runs.filter((run) => run.state.status === "simulating");
  const reached = Math.min(...growing.map((run) => run.state.horizon));
  element("stop").hidden = !growing.length;
  const share = percent(Math.min(0.99, reached / (app.clock.end || 1)));
  patch(/** @type {Element} */ (element("stop").lastElementChild), `${share} simulated`);
}

function showTrack() {
  const end = app.clock.end || 1;
  const lines = app.runs.flatMap((run) => (run.figures ? [run.figures.timeline] : []));
  const most = Math.max(1, ...lines.flatMap((line) => line.backlog));
  const areas = lines.map(({ until, backlog }, side) => {
    const x = (/** @type {number} */ index) =>
      ((1000 * until * index) / (backlog.length - 1) / end).toFixed(1);
    const points = backlog.map(
      (open, index) => `${x(index)} ${(30 - (28 * open) / most).toFixed(1)}`,
    );
    return h(`path.side${side}`, { d: `M0 30L${points.join("L")}V30z` });
  });
  const step = roundUpTime(end / 9);
  const ticks = Array.from({ length: Math.floor(end / step) + 1 }, (_, index) =>
    h("span", { style: `left:${(100 * index * step) / end}%` }, clockTime(index * step, step < 60)),
  );
  const chart = { viewBox: "0 0 1000 30", preserveAspectRatio: "none" };
  patch(element("track"), h("svg", chart, areas), ticks);
}
