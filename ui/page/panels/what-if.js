// Edits the scenario of the run beside the original. No running model is ever changed.

import { app, on, view } from "../app.js";
import { element, field, h, onClick } from "../dom.js";
import { clockTime } from "../format.js";
import { icon } from "../icons.js";
import { placeName } from "../names.js";
import { hint } from "../notes.js";
import { changeClock, setBeside } from "../session.js";
import { onChange } from "../toolbar.js";
import { link, section } from "./parts.js";
import { resultTable } from "./result.js";

export function setUpWhatIf() {
  for (const [id, tool] of /** @type {const} */ ([
    ["add-order", "order"],
    ["close-lane", "closure"],
  ])) {
    element(id).addEventListener("click", () => {
      view({ tool: app.tool === tool ? null : tool, origin: null });
      changeClock({ playing: false }); // so that "the time shown" holds still
    });
    on(["view"], () => element(id).setAttribute("aria-pressed", String(app.tool === tool)));
  }
  onChange("other-vehicles", (value) => setBeside(() => ({ vehicles: Number(value) })));
  onChange("other-demand", (value) => setBeside(() => ({ demand: Number(value) / 100 })));
  onClick("discard", () => setBeside(() => null));
  onClick("undo-order", (index) =>
    setBeside((now) => ({ add_orders: now.add_orders?.toSpliced(Number(index), 1) })),
  );
  onClick("undo-closure", (index) =>
    setBeside((now) => ({ close_lanes: now.close_lanes?.toSpliced(Number(index), 1) })),
  );
  on(["view"], () => {
    const order = app.origin
      ? `From ${placeName(app.origin)}. Now click the station that the load goes to.`
      : "Click the station where the load is picked up.";
    hint("tool", { order, closure: "Click the lane to close.", none: "" }[app.tool ?? "none"]);
  });
}

/** A click on the floor. @type {(plan: import("../floor/plan.js").Plan, place: string) => Promise<void>} */
export async function useTool(plan, place) {
  const { tool, origin } = app;
  const time = Math.floor(app.clock.time);
  if (tool === "order" && (!origin || origin === place)) {
    view({ origin: origin ? null : place });
    return;
  }
  view({ tool: null, origin: null });
  if (origin) {
    const order = { from: origin, to: place, time };
    await setBeside((now) => ({ add_orders: [...(now.add_orders ?? []), order] }));
  } else {
    const { nodes, lanes } = plan.floor;
    const { from, to } = lanes[plan.places.get(place)?.lanes[0] ?? 0];
    const seconds = Number(field("closed-for").value);
    const closure = {
      lane: [nodes[from].id, nodes[to].id],
      start: time,
      end: seconds ? time + seconds : Math.max(time + 1, Math.ceil(app.clock.end)),
    };
    await setBeside((now) => ({ close_lanes: [...(now.close_lanes ?? []), closure] }));
  }
}

export function whatIfPage() {
  const other = app.runs[1];
  if (!other) {
    return [];
  }
  /** @type {(key: string, index: number, ...words: Child[]) => Element} */
  const edit = (key, index, ...words) =>
    h(
      "p.split.edit",
      {},
      h("span", {}, words),
      h("button.plain", { [`data-undo-${key}`]: index, "aria-label": "Take back" }, icon("close")),
    );
  const { add_orders: orders = [], close_lanes: closures = [] } = other.info.settings;
  const edits = [
    ...orders.map(({ from, to, time }, index) =>
      edit(
        "order",
        index,
        link("order", `added ${index + 1}`),
        ` ${placeName(from)} → ${placeName(to)} at ${clockTime(time)}`,
      ),
    ),
    ...closures.map(({ lane, start, end }, index) => {
      const until = end === null ? "" : ` to ${clockTime(end)}`;
      return edit(
        "closure",
        index,
        `${lane.map(placeName).join(" – ")} closed from ${clockTime(start)}${until}`,
      );
    }),
  ];
  const save = { href: `api/runs/${other.id}/scenario.yaml`, download: "" };
  return [
    edits.length > 0 && section("Changes", "", edits),
    resultTable(),
    h(
      "div.pair",
      {},
      h("a.button", save, icon("download"), "Save scenario"),
      h("button", { "data-discard": "" }, icon("close"), "Discard"),
    ),
  ];
}
