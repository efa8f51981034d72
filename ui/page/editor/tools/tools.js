// The tools, in the order in which they stand beside the floor.

import { element } from "../../dom.js";
import { editor, view } from "../state.js";
import { bay, door, lift, split, zone } from "./fittings.js";
import { lane } from "./lane.js";
import { align, scale } from "./measure.js";
import { placing } from "./place.js";
import { select } from "./select.js";

/** @type {Record<string, Tool>} */
export const TOOLS = {
  select,
  lane,
  station: placing("station", "Station", "box", "S"),
  depot: placing("depot", "Depot", "depot", "D"),
  parking: placing("parking", "Parking", "park", "P"),
  charger: placing("charger", "Charger", "bolt", "C"),
  bay,
  split,
  door,
  lift,
  zone,
  scale,
  align,
};

export function tool() {
  return TOOLS[editor.tool];
}

/** @param {string} name */
export function chooseTool(name) {
  tool().cancel?.();
  view({ tool: name });
  element("surface").focus();
}
