// What the page is showing, and how its parts hear of changes.

export const app = {
  /** @type {Choices} */
  choices: { scenarios: {}, policies: {}, first: "", upload_limit: 0 },
  /** The run, and the one beside it. @type {Run[]} */
  runs: [],
  /** Which of them the side panel describes. */
  side: 0,
  /** @type {ClockState} */
  clock: { time: 0, end: 0, ended: false, playing: true, speed: 20 },
  /** @type {Picked | null} */
  picked: null,
  /** The nodes that the picked vehicle will pass, and those where it or the picked order stops. */
  route: /** @type {number[]} */ ([]),
  stops: /** @type {string[]} */ ([]),
  /** The id of the run that the latest upload started. */
  uploaded: "",
  tab: "fleet",
  /** The floor, or the Gantt chart. */
  stage: "floor",
  /** The seconds that the chart covers. */
  stretch: "3600",
  overlay: "blocked",
  /** Null shows all levels. @type {number | null} */
  level: null,
  /** What a click on the floor does instead of explaining. @type {"order" | "closure" | null} */
  tool: null,
  /** The first station of an order that is being added. @type {string | null} */
  origin: null,
};

/** @typedef {"runs" | "clock" | "frame" | "figures" | "state" | "view" | "route"} Topic */

const changes = new EventTarget();

/** @type {(topics: Topic[], listener: () => void) => void} */
export function on(topics, listener) {
  for (const topic of topics) {
    changes.addEventListener(topic, listener);
  }
}

/** @param {Topic} topic */
export function emit(topic) {
  changes.dispatchEvent(new Event(topic));
}

/** Changes what the user looks at. @param {Partial<typeof app>} change */
export function view(change) {
  Object.assign(app, "picked" in change ? { route: [], stops: [] } : {}, change);
  emit("view");
}

/** @returns {Run | undefined} */
export function focused() {
  return app.runs[app.side];
}

/** What sets a run apart from the other one. @param {number} side */
export function caption(side) {
  const [run, other] = [app.runs[side], app.runs[1 - side]];
  const isVariant = other && other.info.variant !== run.info.variant;
  const hasOwnPolicy = !isVariant || run.floor.policy !== other.floor.policy;
  const parts = [
    ...(isVariant ? [run.info.variant] : []),
    ...(hasOwnPolicy ? [run.floor.policy] : []),
  ];
  if (other) {
    const [mine, theirs] = [run.info.settings, other.info.settings];
    const more = (/** @type {"add_orders" | "close_lanes"} */ key) =>
      (mine[key]?.length ?? 0) - (theirs[key]?.length ?? 0);
    const vehicles = run.floor.vehicles.length;
    if (vehicles !== other.floor.vehicles.length) {
      parts.push(`${vehicles} vehicle${vehicles === 1 ? "" : "s"}`);
    }
    if (run.floor.demand !== other.floor.demand) {
      parts.push(`${Math.round(100 * run.floor.demand)}% demand`);
    }
    if (more("add_orders") > 0) {
      parts.push(`${more("add_orders")} added`);
    }
    if (more("close_lanes") > 0) {
      parts.push(`${more("close_lanes")} closed`);
    }
  }
  return parts.join(", ");
}
