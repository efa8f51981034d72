// The floors on the page: one, or two side by side. Each is drawn only when something changed.

import { app, caption, focused, on, view } from "../app.js";
import { choose, element, h, onClick, patch } from "../dom.js";
import { clockTime, number } from "../format.js";
import { Camera } from "./camera.js";
import { forgetStates, showHeadline, showLegend } from "./legend.js";
import { listen } from "./pointer.js";
import { FloorView } from "./view.js";

export const camera = new Camera();
/** @type {FloorView[]} */
export const floors = [];

const HEAT_MS = 1500;

/** Each includes those after it. */
const LAYERS = /** @type {const} */ (["layout", "ground", "heat", "live"]);
/** @type {number} */
let stale = LAYERS.length;
let isBooked = false;

/** @param {(typeof LAYERS)[number]} layer */
function redraw(layer) {
  stale = Math.min(stale, LAYERS.indexOf(layer));
  if (!isBooked) {
    isBooked = true;
    requestAnimationFrame(draw);
  }
}

/** @param {number} now */
function draw(now) {
  const from = stale;
  [stale, isBooked] = [LAYERS.length, false];
  if (from === 0 && floors.length) {
    layOut();
  }
  for (const floor of floors) {
    if (from <= 1) {
      floor.drawGround(coveredIn(floor));
    }
    if (from <= 2) {
      floor.drawHeat();
    }
    if (floor.drawLive(now)) {
      redraw("live");
    }
  }
}

function layOut() {
  const { clientWidth, clientHeight } = element("floors");
  const [first] = floors;
  if (floors.length > 1) {
    // Whichever split shows the plant larger.
    Object.assign(camera, { width: clientWidth, height: clientHeight });
    first.arrange();
    const { left, right, top, bottom } = first.plan.box;
    const scale = (/** @type {number} */ width, /** @type {number} */ height) =>
      Math.min((width - 70) / (right - left || 1e-9), (height - 70) / (top - bottom || 1e-9));
    const stacked = scale(clientWidth, clientHeight / 2) > scale(clientWidth / 2, clientHeight);
    element("floors").classList.toggle("stacked", stacked);
  }
  Object.assign(camera, { width: first.element.clientWidth, height: first.element.clientHeight });
  for (const floor of floors) {
    floor.arrange();
  }
  const left = element("levels").offsetWidth;
  camera.fit(first.plan, left ? [left + 8, element("zoom").offsetWidth + 8] : [0, 0]);
}

/** @type {(floor: FloorView) => import("./scene.js").Rect[]} */
function coveredIn(floor) {
  const { left, top } = floor.element.getBoundingClientRect();
  return [element("zoom"), element("levels"), floor.caption]
    .map((control) => control.getBoundingClientRect())
    .filter(({ width }) => width)
    .map(({ x, y, width, height }) => [x - left, y - top, width, height]);
}

function showRuns() {
  if (floors[0]?.run.floor.name !== app.runs[0].floor.name) {
    [camera.fitted, app.level] = [true, null];
    forgetStates();
  }
  const shown = app.runs.map((run) => {
    const kept = floors.find((floor) => floor.run === run);
    const floor = kept ?? new FloorView(run, camera, () => redraw("layout"));
    if (!kept) {
      listen(floor, redraw);
    }
    return floor;
  });
  floors.splice(0, floors.length, ...shown);
  element("floors").replaceChildren(...floors.map((floor) => floor.element));
  showControls();
  redraw("layout");
}

function showControls() {
  floors.forEach(({ run, caption: holder }, side) => {
    const isBehind = run.state.status === "simulating" && run.state.horizon < app.clock.time;
    const progress =
      isBehind && h("span.muted", {}, `simulated to ${clockTime(run.state.horizon)}`);
    const name = floors.length > 1 && [h(`span.chip.side${side}`, {}, "AB"[side]), caption(side)];
    patch(holder, name, progress);
  });
  const levels = floors[0]?.plan.levels ?? [];
  const vehicles = focused()?.frame?.vehicles ?? [];
  element("levels").hidden = levels.length < 2;
  /** @type {(level: number | null, ...words: Child[]) => Element} */
  const button = (level, ...words) =>
    h(
      "button",
      { "data-level": level ?? "all", "aria-pressed": String(level === app.level) },
      words,
    );
  patch(
    element("levels"),
    button(null, "All"),
    levels.map((level) => {
      const count = vehicles.filter((vehicle) => vehicle.level === level).length;
      return button(
        level,
        floors[0].plan.levelName(level),
        h("small", { title: "Vehicles" }, count ? number(count) : ""),
      );
    }),
  );
  choose("overlay", app.overlay);
  showHeadline();
  showLegend();
}

/** Brings what was picked from a list into view. */
function reveal() {
  const [floor, picked] = [floors[app.side], app.picked];
  if (!floor || !picked || picked.kind === "order") {
    return;
  }
  const { nodes, lanes } = floor.run.floor;
  const place = floor.plan.places.get(picked.name);
  const spots =
    picked.kind === "vehicle"
      ? (floor.run.frame?.vehicles.filter(({ id }) => id === picked.name) ?? [])
      : [...(place?.nodes ?? []), ...(place?.lanes.map((lane) => lanes[lane].from) ?? [])].map(
          (node) => nodes[node],
        );
  const spot = spots.find(({ level }) => level === app.level) ?? spots[0];
  const position = spot && floor.plan.position(spot);
  if (spot && !position) {
    view({ level: spot.level });
  } else if (position && !camera.sees(camera.toScreen(position))) {
    [camera.x, camera.y] = position;
    redraw("ground");
  }
}

export function setUpStage() {
  /** @type {(id: string, act: () => void) => void} */
  const button = (id, act) =>
    element(id).addEventListener("click", () => {
      act();
      redraw("layout");
    });
  button("zoom-in", () => camera.zoom(1.5));
  button("zoom-out", () => camera.zoom(1 / 1.5));
  button("zoom-fit", () => {
    camera.fitted = true;
  });
  onClick("overlay", (overlay) => view({ overlay }));
  onClick("level", (level) => {
    camera.fitted = true;
    view({ level: level === "all" ? null : Number(level), picked: null });
  });
  new ResizeObserver(() => redraw("layout")).observe(element("floors"));
  on(["runs"], showRuns);
  on(["frame", "route"], () => redraw("live"));
  let heated = 0;
  on(["figures"], () => {
    // The heat map changes slowly, and is the dearest thing to draw.
    const isSteady = app.clock.playing && !app.clock.ended && app.runs[0].frame?.since != null;
    if (!isSteady || performance.now() - heated > HEAT_MS) {
      heated = performance.now();
      redraw("heat");
    }
  });
  on(["clock"], () => !app.clock.playing && redraw("heat"));
  on(["figures", "view"], showControls);
  on(["view"], () => redraw("layout"));
  on(["view"], reveal);
}
