// A question in a dialog of its own.

import { h } from "../../dom.js";

/**
 * Resolves to the form's values, or to null if it is cancelled. A click on `other` is among them.
 * @param {string} title
 * @param {string} verb on the button that confirms; without one it can only be closed
 * @param {Child} content
 * @param {{other?: string, wide?: boolean, opened?: (form: HTMLFormElement) => void}} [more]
 * @returns {Promise<FormData | null>}
 */
export function ask(title, verb, content, { other, wide, opened } = {}) {
  const cancel = h("button", { type: "button" }, verb ? "Cancel" : "Close");
  const buttons = [
    verb && h("button.primary", { type: "submit" }, verb), // first, so that Enter presses it
    cancel,
    other && h("button.alarm", { name: "other", formnovalidate: true }, other),
  ];
  const form = /** @type {HTMLFormElement} */ (
    h(
      "form",
      { method: "dialog" },
      h("h2", {}, title),
      h("div.content", {}, content),
      h("footer", {}, buttons),
    )
  );
  const dialog = /** @type {HTMLDialogElement} */ (
    h(`dialog.card.ask${wide ? ".wide" : ""}`, { "aria-label": title }, form)
  );
  /** @type {FormData | null} */
  let answer = null;
  form.addEventListener("submit", ({ submitter }) => {
    answer = new FormData(form, submitter);
  });
  cancel.addEventListener("click", () => dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  if (document.activeElement instanceof HTMLInputElement) {
    document.activeElement.select();
  }
  opened?.(form);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(answer);
    });
  });
}

/** @param {string} value */
export function nameField(value) {
  return h(
    "label.field",
    {},
    "Name",
    h("input", { name: "name", value, required: true, maxlength: 50 }),
  );
}

/** @type {(form: HTMLFormElement, isAllowed: boolean) => void} */
export function allow(form, isAllowed) {
  form.querySelector("button.primary")?.toggleAttribute("disabled", !isAllowed);
}
