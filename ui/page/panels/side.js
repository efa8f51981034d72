// The side panel: its tabs, and what each needs from the server.

import { get, oneAtATime } from "../api.js";
import { app, caption, emit, focused, on, view } from "../app.js";
import { choose, element, h, onClick, patch } from "../dom.js";
import { planOf } from "../floor/plan.js";
import { absent, orderPage, placePage, vehiclePage } from "./explain.js";
import { factoryPage, partPage } from "./factory.js";
import { decisionsPage, fleetPage, latestDecisions, ordersPage } from "./lists.js";
import { resultPage } from "./result.js";
import { whatIfPage } from "./what-if.js";

/** With no more vehicles than this, their list leaves room for the latest decisions. */
const FEW = 12;

let shown = "";

export function setUpSide() {
  onClick("tab", (tab) => view({ tab, picked: null, tool: null, origin: null }));
  onClick("side", (side) => view({ side: Number(side) }));
  onClick("back", () => view({ picked: null }));
  for (const kind of /** @type {const} */ (["vehicle", "order", "part", "place"])) {
    onClick(kind, (name) => view({ picked: { kind, name }, tool: null, origin: null }));
  }
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") {
      view({ picked: null, tool: null, origin: null });
    }
  });
  const refresh = oneAtATime(show);
  on(["view", "figures"], refresh);
  element("scroller").addEventListener("scroll", () => app.tab === "fleet" && refresh());
  choose("tab", app.tab, "aria-selected");
}

function subject() {
  return JSON.stringify([focused()?.id, app.tab, app.picked]);
}

async function show() {
  const hasPlant = Boolean(focused()?.floor.factory);
  element("plant-tab").hidden = !hasPlant;
  if (app.tab === "plant" && !hasPlant) {
    app.tab = "fleet";
  }
  const [run, wanted] = [focused(), subject()];
  // A lost connection is reported by the websocket, and the next figures try again.
  const page = run && (await pageOf(run).catch(() => null));
  if (!page || wanted !== subject()) {
    return;
  }
  const isBoth = !app.picked && ["result", "what-if"].includes(app.tab);
  choose("tab", app.picked ? "" : app.tab, "aria-selected");
  element("what-if").hidden = Boolean(app.picked) || app.tab !== "what-if";
  element("sides").hidden = app.runs.length < 2 || isBoth;
  patch(
    element("sides"),
    app.runs.map((_, side) =>
      h(
        "button",
        { "data-side": side, "aria-pressed": String(side === app.side) },
        h(`span.chip.side${side}`, {}, "AB"[side]),
        h("span", {}, caption(side)),
      ),
    ),
  );
  patch(element("panel"), page);
  if (shown !== wanted) {
    shown = wanted;
    element("scroller").scrollTop = 0;
  }
}

/** @type {(run: Run) => Promise<Child>} */
async function pageOf(run) {
  const { picked, tab } = app;
  /** @type {(what: string, query?: Record<string, string>) => Promise<any>} */
  const ask = (what, query) => get(`runs/${run.id}/${what}`, query);
  if (picked?.kind === "place") {
    const node = planOf(run.floor).numbers.get(picked.name);
    const isNode = node !== undefined;
    return placePage(
      run,
      picked.name,
      isNode ? await ask("orders", { node: `${node}` }) : null,
      isNode && run.floor.factory && factoryPage(run, await ask("factory"), node),
    );
  }
  if (picked) {
    const detail = await ask(picked.kind, { name: picked.name });
    if (!detail) {
      return absent(picked.name, `This run has no such ${picked.kind} so far.`);
    }
    if (picked.kind === "part") {
      return partPage(detail);
    }
    if (picked === app.picked) {
      const isVehicle = picked.kind === "vehicle";
      app.route = isVehicle ? detail.route : [];
      app.stops = isVehicle
        ? /** @type {VehicleDetail} */ (detail).stops.map((stop) => stop.node)
        : [detail.from, detail.to].filter(Boolean);
      emit("route");
    }
    return picked.kind === "vehicle" ? vehiclePage(run, detail) : orderPage(run, detail);
  }
  switch (tab) {
    case "plant":
      return factoryPage(run, await ask("factory")) ?? [];
    case "orders":
      return ordersPage(await ask("orders"));
    case "decisions":
      return decisionsPage(await ask("decisions"));
    case "result":
      return resultPage(run);
    case "what-if":
      return whatIfPage();
    default:
      return [
        fleetPage(run),
        run.floor.vehicles.length <= FEW && latestDecisions(await ask("decisions")),
      ];
  }
}
