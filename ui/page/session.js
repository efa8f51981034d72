// Starts and opens runs, and keeps the page's address pointing at them.

import { get, request } from "./api.js";
import { app, emit, view } from "./app.js";
import { connect } from "./link.js";
import { hint, report, showMessage } from "./notes.js";

let queue = Promise.resolve();

/**
 * Changes are made in turn, since each starts from the runs that the one before left.
 * @type {(words: string, change: () => Promise<unknown>) => Promise<void>}
 */
function inTurn(words, change) {
  queue = queue.then(async () => {
    showMessage("");
    hint("session", words);
    try {
      await change();
    } catch (error) {
      report(error);
      emit("state"); // puts the controls back
    }
    hint("session", "");
  });
  return queue;
}

/** @param {object} body */
async function post(body) {
  const answer = await request("POST", "runs", { speed: app.clock.speed, ...body });
  return /** @type {string} */ (answer.id);
}

/** @type {(id: string) => Promise<Run>} */
async function load(id) {
  const known = app.runs.find((run) => run.id === id);
  if (known) {
    return known;
  }
  const [floor, info] = await Promise.all([get(`runs/${id}/floor`), get(`runs/${id}`)]);
  if (info.error) {
    showMessage(info.error);
  }
  return { id, floor, info, state: info, frame: null, figures: null };
}

/** @type {(ids: string[], remember?: boolean) => Promise<void>} */
async function show(ids, remember = true) {
  const runs = await Promise.all(ids.map(load));
  const isNew = runs[0] !== app.runs[0];
  app.runs = runs;
  app.side = isNew ? 0 : runs.length - 1;
  const address = addressOf(runs);
  history[remember && isNew ? "pushState" : "replaceState"](null, "", address);
  document.title = `${runs[0].floor.name} · agvsim`;
  connect(openAddress);
  emit("runs");
  view({ picked: null, tool: null, origin: null });
}

const IN_ADDRESS = /** @type {const} */ (["policy", "seed", "vehicles", "demand"]);

/** It also says how to make the run again, for when the server no longer has it.
 * @param {Run[]} runs */
function addressOf([{ id, info }, other]) {
  const query = new URLSearchParams({ run: id, ...(other && { beside: other.id }) });
  if (info.project) {
    query.set("project", info.project);
    for (const name of new Set([info.variant, other?.info.variant ?? ""].filter(Boolean))) {
      query.append("variant", name);
    }
  }
  if (info.label) {
    query.set("scenario", info.label);
    for (const key of IN_ADDRESS.filter((key) => info.settings[key] !== null)) {
      query.set(key, String(info.settings[key]));
    }
  }
  return `?${query}`;
}

/** Opens the runs that the address names, or else starts the one that it describes. */
export function openAddress() {
  const query = new URLSearchParams(location.search);
  const ids = [query.get("run"), query.get("beside")].flatMap((id) => (id ? [id] : []));
  return inTurn("Loading…", async () => {
    const known = new Set((await get("runs")).map((/** @type {Run} */ run) => run.id));
    if (known.has(ids[0])) {
      const kept = ids.filter((id) => known.has(id));
      return show(kept, false);
    }
    if (query.has("variant")) {
      return showVariants(query);
    }
    const scenario = query.get("scenario") ?? "";
    const described = Object.fromEntries(IN_ADDRESS.map((key) => [key, query.get(key)]));
    const isKnown = Object.hasOwn(app.choices.scenarios, scenario);
    const body = isKnown ? { scenario, ...described } : { scenario: app.choices.first };
    await show([await post(body)], false);
    if (ids.length > Number(isKnown)) {
      showMessage("The server no longer has what this address showed, so this is a new run.");
    }
  });
}

/** Of one of the editor's projects, on one clock. @param {URLSearchParams} query */
async function showVariants(query) {
  /** @type {string[]} */
  const ids = [];
  for (const name of query.getAll("variant").slice(0, 2)) {
    const source = { project: query.get("project"), scenario: `${name}.json` };
    ids.push(await post({ ...source, beside: ids[0] }));
  }
  await show(ids, false);
}

/** @param {object | (() => Promise<object>)} body of the request, or a way to make it */
export function start(body) {
  return inTurn("Loading…", async () => {
    await show([await post(typeof body === "function" ? await body() : body)]);
  });
}

/** Runs the same scenario again. The run beside it follows, and keeps what set it apart.
 * @param {Settings} change */
export function restart(change) {
  return inTurn("Starting…", async () => {
    const [run, other] = app.runs;
    const settings = { ...run.info.settings, ...change };
    const ids = [await post({ like: run.id, ...settings })];
    if (other) {
      const own = Object.entries(other.info.settings).filter(
        ([key, value]) =>
          JSON.stringify(value) !==
          JSON.stringify(run.info.settings[/** @type {keyof Settings} */ (key)]),
      );
      const body = { like: other.id, beside: ids[0], ...settings, ...Object.fromEntries(own) };
      ids.push(await post(body));
    }
    await show(ids);
  });
}

/**
 * Shows a changed run beside the original.
 * @param {(now: Settings) => Settings | null} change null takes it away
 */
export function setBeside(change) {
  return inTurn("Starting…", async () => {
    const [run, other] = app.runs;
    const now = (other ?? run).info.settings;
    const wanted = change(now);
    const settings = { ...now, ...wanted };
    const isVariant = other && other.info.variant !== run.info.variant;
    const isChanged = JSON.stringify(settings) !== JSON.stringify(run.info.settings);
    const differs = wanted && (isVariant || isChanged);
    const ids = differs
      ? [await post({ like: (other ?? run).id, beside: run.id, ...settings })]
      : [];
    await show([run.id, ...ids]);
    if (other) {
      await request("DELETE", `runs/${other.id}`);
    }
  });
}

/** @param {{playing?: boolean, speed?: number | null, time?: number, step?: number}} change */
export async function changeClock(change) {
  if (app.runs.length) {
    await request("PATCH", `runs/${app.runs[0].id}/clock`, change).catch(report);
  }
}
