// The two lines that appear over the floor: a message to dismiss, and a passing hint.

import { withAdvice } from "./advice.js";
import { element, patch } from "./dom.js";

/** @param {string} text */
export function showMessage(text) {
  const box = element("message");
  box.hidden = !text;
  element("retry").hidden = true;
  patch(/** @type {Element} */ (box.firstElementChild), withAdvice(text, true));
}

/** @param {unknown} error */
export function report(error) {
  showMessage(error instanceof Error ? error.message : String(error));
}

/** By who gave them. The latest is shown. @type {Map<string, string>} */
const hints = new Map();

/** An empty text takes the hint back. @type {(source: string, text: string) => void} */
export function hint(source, text) {
  if (text) {
    hints.set(source, text);
  } else {
    hints.delete(source);
  }
  element("hint").hidden = !hints.size;
  element("hint").textContent = [...hints.values()].at(-1) ?? "";
}

export function setUpNotes() {
  element("message").lastElementChild?.addEventListener("click", () => showMessage(""));
}
