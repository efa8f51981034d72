// The form for the nodes and lanes that are selected, and what can be done with them.

import { h } from "../../dom.js";
import { counted, number, total } from "../../format.js";
import { icon } from "../../icons.js";
import { fieldsOf } from "../forms/form.js";
import { lengthOf } from "../model/geometry.js";
import { courseOf, keyOf, networkOf } from "../model/network.js";
import { editor } from "../state.js";
import { COMMANDS, joining } from "../tools/commands.js";

/** @type {(name: string, words?: string) => Element} */
function button(name, words = COMMANDS[name].label) {
  return h("button", { "data-command": name, title: COMMANDS[name].keys[0] }, words);
}

/** Null if nothing is selected. */
export function selectionForm() {
  const { draft, selected } = editor;
  const network = networkOf(draft);
  const nodes = [...selected.nodes].flatMap((id) => network.nodes.get(id) ?? []);
  const lanes = selected.lanes.size
    ? draft.layout.lanes.filter((it) => selected.lanes.has(keyOf(it)))
    : [];
  if (!nodes.length && !lanes.length) {
    return null;
  }
  const counts = [
    nodes.length && counted(nodes.length, "node"),
    lanes.length && counted(lanes.length, "lane"),
  ];
  const isOne = nodes.length + lanes.length === 1;
  const title = !isOne ? counts.filter(Boolean).join(", ") : (nodes[0]?.id ?? "Lane");
  const metres = total(lanes.map((lane) => lane.length ?? lengthOf(courseOf(network.nodes, lane))));
  const isOneWay = lanes.every(({ type }) => type === "one-way");
  const ends = lanes.length === 1 && `${lanes[0].from} ${isOneWay ? "→" : "↔"} ${lanes[0].to}, `;
  const back = {
    "data-do": "deselect",
    "aria-label": "Select nothing",
    title: "Select nothing (Esc)",
  };
  /** The lifts or zones that hold the one selected node. @type {(key: string, part: string) => Child} */
  const holders = (key, part) =>
    (draft.layout[key] ?? []).map(
      (/** @type {Entry} */ it, /** @type {number} */ index) =>
        (it.stops ?? it.nodes ?? []).some((/** @type {string} */ id) => selected.nodes.has(id)) &&
        h("section.nested", {}, h("h3", {}, part), fieldsOf(part, ["layout", key, index])),
    );
  return [
    h("div.picked", {}, h("button.plain", back, icon("left")), h("h2", {}, title)),
    nodes.length > 0 && fieldsOf("Node", ["@nodes"], nodes.length > 1 ? ["id", "label"] : []),
    lanes.length > 0 && [
      h("p.muted", {}, ends, `${number(metres, 1)} m`, lanes.length > 1 && " of lanes"),
      fieldsOf("Lane", ["@lanes"], lanes.length > 1 ? ["length"] : []),
    ],
    nodes.length < 50 && [holders("lifts", "Lift"), holders("zones", "Zone")],
    h(
      "div.commands",
      {},
      lanes.length > 0 && button("reverse", isOneWay ? "Reverse" : "Make one-way"),
      joining() && button("join", joining()),
      button("zone"),
      button("duplicate"),
      button("remove"),
    ),
  ];
}
