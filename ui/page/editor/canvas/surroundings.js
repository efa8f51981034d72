// The controls around the floor: the tools, the hint, the levels, snapping and the search.

import { choose, element, field, h, onClick, patch } from "../../dom.js";
import { number, roundUp } from "../../format.js";
import { icon } from "../../icons.js";
import { ask, nameField } from "../dialogs/ask.js";
import { levelsOf } from "../model/network.js";
import { lacksScale } from "../model/pictures.js";
import { withValue } from "../model/references.js";
import { say } from "../notes.js";
import { edit, editor, moments, on, selection, view } from "../state.js";
import { goTo } from "../tools/commands.js";
import { chooseTool, TOOLS, tool } from "../tools/tools.js";
import { lens } from "./lens.js";
import { cursor } from "./stage.js";

export function setUpSurroundings() {
  patch(
    element("tools"),
    Object.entries(TOOLS).map(
      ([name, { key, label, icon: shape }]) =>
        key &&
        h(
          "button",
          { "data-tool": name, title: `${label} (${key})` },
          icon(shape),
          h("span", {}, label),
        ),
    ),
  );
  cursor.preview = (pen, aim) => tool().preview?.(pen, aim);
  onClick("lane-type", (laneType) => {
    view({ laneType });
    element("surface").focus();
  });
  onClick("level", (text) => {
    const level = Number(text);
    level === editor.level ? nameLevel(level) : view({ level, selected: selection() });
  });
  element("snaps").addEventListener("change", ({ target }) => {
    const { dataset, checked } = /** @type {HTMLInputElement} */ (target);
    editor.snaps[`${dataset.snap}`] = checked;
  });
  field("find").addEventListener("change", find);
  on(["draft", "view"], showControls);
  on(["draft", "view", "overlay"], showStatus);
}

function find() {
  const text = field("find").value.trim().toLowerCase();
  const names = (/** @type {DraftNode} */ { id, label }) =>
    [id, `${label ?? id}`].map((it) => it.toLowerCase());
  const { nodes } = editor.draft.layout;
  const found =
    nodes.find((node) => names(node).includes(text)) ??
    nodes.find((node) => names(node).some((name) => name.includes(text)));
  if (text && found) {
    goTo([found.id]);
    chooseTool("select");
    field("find").value = "";
  } else if (text) {
    say(`No node's name has “${text}” in it.`);
  }
}

/** @param {number} level */
function nameOf(level) {
  return editor.draft.layout.level_names?.[level] ?? `Level ${level}`;
}

/** @param {number} level */
async function nameLevel(level) {
  const answer = await ask("This level", "Rename", nameField(nameOf(level)));
  if (answer) {
    edit(withValue(editor.draft, ["layout", "level_names", `${level}`], answer.get("name")));
  }
}

function showControls() {
  choose("tool", editor.tool);
  choose("lane-type", editor.laneType);
  element("lane-types").hidden = editor.tool !== "lane";
  element("surface").dataset.using = editor.tool;
  field("undo").disabled = !moments.undo.length;
  field("redo").disabled = !moments.redo.length;
  const levels = levelsOf(editor.draft, editor.level).toReversed();
  const button = (/** @type {number} */ level) =>
    h(
      "button",
      { "data-level": level, "aria-pressed": String(level === editor.level) },
      h("span", {}, nameOf(level)),
    );
  patch(
    element("levels"),
    h("button.muted", { "data-level": levels[0] + 1, title: "Add a level above" }, "Add a level"),
    levels.length > 1 && levels.map(button),
  );
}

function showStatus() {
  const metres = roundUp(60 / lens.scale);
  const isScaled = !lacksScale(editor.draft, editor.level);
  const at = isScaled && cursor.aim?.at;
  patch(element("guidance"), tool().hint());
  patch(element("position"), at && `x ${number(at[0], 1)} m, y ${number(at[1], 1)} m`);
  patch(
    element("ruler"),
    isScaled
      ? [h("i", { style: `width:${metres * lens.scale}px` }), `${Number(metres.toPrecision(1))} m`]
      : "No scale yet",
  );
}
