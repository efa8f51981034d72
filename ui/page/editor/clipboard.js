// Copies and pastes parts of the floor, also between tabs. A pasted table becomes flows.

import { isFree } from "./canvas/keys.js";
import { askForFlows } from "./dialogs/flows.js";
import { copyOf } from "./model/fittings.js";
import { takeFiles } from "./start.js";
import { editor } from "./state.js";
import { paste, remove } from "./tools/commands.js";

const MARK = '{"agvsim":';

export function setUpClipboard() {
  for (const type of /** @type {const} */ (["copy", "cut"])) {
    document.addEventListener(type, (event) => {
      const copy = copyOf(editor.draft, editor.selected);
      if (isFree(event) && copy.nodes.length && !getSelection()?.toString()) {
        event.preventDefault();
        event.clipboardData?.setData("text/plain", JSON.stringify({ agvsim: copy }));
        type === "cut" && remove();
      }
    });
  }
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const files = [...(event.clipboardData?.files ?? [])];
    if (!isFree(event)) {
      return;
    }
    event.preventDefault();
    if (text.startsWith(MARK)) {
      paste(JSON.parse(text).agvsim);
    } else if (/[\t,;]/.test(text)) {
      askForFlows(text);
    } else if (files.length) {
      takeFiles(files);
    }
  });
}
