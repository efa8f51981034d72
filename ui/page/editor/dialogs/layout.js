// Reads a scenario or a layout. Where its reader had a choice to make, the user can make it instead.

import { withAdvice } from "../../advice.js";
import { oneAtATime, request } from "../../api.js";
import { h, patch } from "../../dom.js";
import { showValues } from "../forms/events.js";
import { fieldsOf } from "../forms/form.js";
import { reading } from "../forms/values.js";
import { attempt, messageOf } from "../notes.js";
import { editor } from "../state.js";
import { allow, ask } from "./ask.js";

/** @typedef {{scenario?: Draft, notices: string[], choices?: string[], refusal?: string}} Outcome */

/** Undefined if it is refused, or the user gives up.
 * @type {(name: string, files: Record<string, string>, options: string[]) => Promise<Draft | undefined>} */
export async function draftIn(name, files, options) {
  /** @returns {Promise<Outcome>} */
  const read = () => {
    const chosen = Object.entries(reading.options).map(
      ([key, it]) => `layout.${key}=${JSON.stringify(it)}`,
    );
    const body = { files, options: [...options, ...chosen] };
    return request("POST", "editor/open", body).catch((error) => ({
      notices: [],
      refusal: messageOf(error),
    }));
  };
  reading.options = {};
  let outcome = await attempt("Reading…", async () => {
    const first = await read();
    if (first.refusal && !choicesIn(first).length) {
      throw new Error(first.refusal);
    }
    return first;
  });
  const offered = new Set(outcome && choicesIn(outcome));
  if (!outcome || !offered.size) {
    return outcome?.scenario;
  }
  const [controls, news] = [h("div.controls"), h("div.news", { "aria-live": "polite" })];
  /** @type {(form: HTMLFormElement, now: Outcome) => void} */
  const show = (form, now) => {
    outcome = now;
    for (const key of choicesIn(now)) {
      offered.add(key);
    }
    const others = editor.forms.LayoutFile.map(({ key }) => key).filter((key) => !offered.has(key));
    patch(controls, fieldsOf("LayoutFile", ["@reading"], others));
    showValues(controls);
    patch(
      news,
      now.refusal && h("p.callout", { role: "alert" }, withAdvice(now.refusal)),
      now.notices.map((text) => h("p.muted", {}, withAdvice(text))),
    );
    allow(form, !now.refusal);
  };
  /** @param {HTMLFormElement} form */
  const opened = (form) => {
    reading.changed = oneAtATime(async () => {
      allow(form, false);
      show(form, await read());
    });
    show(form, /** @type {Outcome} */ (outcome));
  };
  const content = h("div.beside", {}, controls, news);
  return (await ask(name, "Open", content, { wide: true, opened })) ? outcome.scenario : undefined;
}

/** The reader's options that its messages speak of. @param {Outcome} outcome */
function choicesIn({ choices = [], refusal = "" }) {
  const advised = [...refusal.matchAll(/(?:`|--set "?)layout\.(\w+)/g)].map(([, key]) => key);
  const keys = editor.forms.LayoutFile.map(({ key }) => key);
  return [...choices, ...advised].filter((key) => keys.includes(key));
}
