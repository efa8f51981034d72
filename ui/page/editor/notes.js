// Messages over the floor, and the way in which the editor's actions report them.

import { withAdvice } from "../advice.js";
import { element, patch } from "../dom.js";

const PASSING_MS = 5000;
let timer = 0;
let working = 0;

/** With a tone it stays until it is dismissed. @type {(text: string, tone?: "alarm" | "news") => void} */
export function say(text, tone) {
  const box = element("toast");
  clearTimeout(timer);
  box.hidden = !text;
  box.classList.toggle("is-alarm", tone === "alarm");
  patch(/** @type {Element} */ (box.firstElementChild), withAdvice(text, tone === "alarm"));
  timer = tone ? 0 : setTimeout(() => say(""), PASSING_MS + 30 * text.length);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** Shows `words` while `work` lasts, and its error if it fails.
 * @type {<T>(words: string, work: () => Promise<T>) => Promise<T | undefined>} */
export async function attempt(words, work) {
  say("");
  Object.assign(element("busy"), { textContent: words, hidden: !words });
  working++;
  try {
    return await work();
  } catch (error) {
    say(messageOf(error), "alarm");
    return undefined;
  } finally {
    working--;
    element("busy").hidden ||= !working;
  }
}
