// The keyboard. Its arrows move a cursor over the floor, and Enter clicks there.

import { element } from "../../dom.js";
import { levelsOf, networkOf, pointOf } from "../model/network.js";
import { editor, emit, selection, view } from "../state.js";
import { COMMANDS, nudge } from "../tools/commands.js";
import { chooseTool, TOOLS, tool } from "../tools/tools.js";
import { gridStep, lens } from "./lens.js";
import { held } from "./pointer.js";
import { onGrid } from "./snap.js";
import { bringIntoSight, cursor } from "./stage.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function setUpKeys() {
  document.addEventListener("keydown", (event) => {
    if (isFree(event) && (onFloor(event) || anywhere(event))) {
      event.preventDefault();
      emit("overlay");
    }
  });
  for (const type of ["keyup", "blur"]) {
    addEventListener(type, () => Object.assign(held, { space: false }));
  }
}

/** Not while the user types, or a dialog is open. @param {Event} event */
export function isFree({ target }) {
  const isTyping = target instanceof Element && target.matches("input, textarea, select");
  return Boolean(editor.project) && !isTyping && !document.querySelector("dialog[open]");
}

/** @param {Point} at */
function aimAt(at) {
  cursor.aim = { at, shift: false, free: false, byKey: true };
  bringIntoSight([at]);
}

/** @param {KeyboardEvent} event */
function onFloor({ key, target, shiftKey, ctrlKey, metaKey, altKey }) {
  if (target !== element("surface")) {
    return false;
  }
  const at = cursor.aim?.at ?? onGrid([lens.x, lens.y]);
  if (key in ARROWS) {
    const [dx, dy] = ARROWS[key].map((sign) => sign * gridStep() * (shiftKey ? 5 : 1));
    const { nodes, lanes } = editor.selected;
    const from = cursor.aim?.byKey ? at : onGrid(at);
    if (editor.tool === "select" && nodes.size + lanes.size && !ctrlKey && !metaKey) {
      nudge([dx, dy]);
    }
    aimAt([from[0] + dx, from[1] + dy]);
  } else if (key === "Enter") {
    aimAt(at);
    tool().click({ at, shift: shiftKey, free: altKey, byKey: true });
  } else if (key === "," || key === ".") {
    const { nodes } = networkOf(editor.draft).on(editor.level);
    const index = nodes.findIndex(({ x, y }) => Math.hypot(x - at[0], y - at[1]) < 1e-6);
    const next = nodes.at(key === "." ? (index + 1) % nodes.length : Math.max(index, 0) - 1);
    aimAt(next ? pointOf(next) : at);
  } else if (key === " ") {
    held.space = true;
  } else {
    return false;
  }
  return true;
}

/** @param {KeyboardEvent} event */
function anywhere({ key, ctrlKey, metaKey, shiftKey, altKey }) {
  const letter = key.length === 1 ? key.toUpperCase() : key;
  const name = ctrlKey || metaKey ? `Ctrl+${shiftKey ? "Shift+" : ""}${letter}` : letter;
  const command = Object.values(COMMANDS).find(({ keys }) => keys.includes(name));
  const chosen = Object.keys(TOOLS).find((it) => TOOLS[it].key === name);
  if (altKey) {
    return false;
  }
  if (command) {
    command.run();
  } else if (chosen) {
    chooseTool(chosen);
  } else if (key === "Escape") {
    stepBack();
  } else if (key === "PageUp" || key === "PageDown") {
    const levels = levelsOf(editor.draft, editor.level);
    const level = levels[levels.indexOf(editor.level) + (key === "PageUp" ? 1 : -1)];
    view({ level: level ?? editor.level });
  } else {
    return false;
  }
  return true;
}

/** Out of what is half done, then out of the tool, then out of the selection. */
function stepBack() {
  if (!tool().cancel?.()) {
    view(editor.tool === "select" ? { selected: selection() } : { tool: "select" });
  }
}
