// What the buttons with the attribute data-do stand for, wherever they are.

import { element, onClick } from "../dom.js";
import { addDrawing } from "./dialogs/drawing.js";
import { askForFlows } from "./dialogs/flows.js";
import { showKeys } from "./dialogs/keys.js";
import { findLanes } from "./dialogs/lanes.js";
import { compare, size } from "./dialogs/study.js";
import { chosenFiles, DRAWINGS } from "./files.js";
import { withPicture } from "./model/pictures.js";
import { attempt, say } from "./notes.js";
import { addVariant, watch } from "./project/variants.js";
import { startEmpty, startFrom } from "./start.js";
import { edit, editor, selection, view } from "./state.js";
import { COMMANDS } from "./tools/commands.js";
import { wanted } from "./tools/place.js";
import { chooseTool } from "./tools/tools.js";

/** @type {Record<string, () => unknown>} */
const ACTIONS = {
  "start-drawing": async () => startFrom(await chosenFiles(DRAWINGS)),
  "start-file": async () => startFrom(await chosenFiles()),
  "start-empty": startEmpty,
  "add-drawing": async () => addDrawing(await chosenFiles(DRAWINGS)),
  "remove-drawing": () => edit(withPicture(editor.draft, editor.level)),
  "add-flows": () => askForFlows(),
  "find-lanes": findLanes,
  "add-variant": addVariant,
  watch: () => attempt("Starting…", watch),
  compare,
  size,
  keys: showKeys,
  dismiss: () => say(""),
  deselect: () => view({ selected: selection() }),
};

export function setUpActions() {
  onClick("do", (name) => ACTIONS[name]());
  onClick("command", (name) => COMMANDS[name].run());
  onClick("tool", chooseTool);
  for (const id of ["surface", "tabs"]) {
    element(id).addEventListener("pointerdown", () => say(""));
  }
  onClick("place", (name) => {
    wanted.name = name;
    chooseTool("station");
  });
}
