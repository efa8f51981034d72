// Saves each change as it is made. What the server has not taken waits in the browser's storage.

import { Refusal, request } from "../../api.js";
import { element, patch } from "../../dom.js";
import { icon } from "../../icons.js";
import { messageOf, say } from "../notes.js";
import { editor, emit, on } from "../state.js";
import { addressIn } from "./address.js";

const PAUSE_MS = 250;
const RETRY_MS = 2000;
const WAITING = "unsaved ";
const OWN_KEY = `${WAITING}${Math.random()}`;

/** The open variant as the server has it. */
export const stored = { draft: editor.draft, revision: "" };
/** One that may have arrived, although no answer has. @type {Draft | null} */
let sent = null;
let queue = Promise.resolve();
let timer = 0;

/** @typedef {{project: string, variant: string, revision: string, drafts: Draft[]}} Unsaved */

export async function setUpSaving() {
  on(["draft"], () => saveIn(PAUSE_MS));
  on(["draft", "project"], () => show());
  document.addEventListener("visibilitychange", () => isSaved() || putAside());
  addEventListener("pagehide", () => isSaved() || putAside());
  addEventListener("beforeunload", (event) => isSaved() || putAside() || event.preventDefault());
  for (const key of Object.keys(localStorage).filter((key) => key.startsWith(WAITING))) {
    try {
      await send(JSON.parse(localStorage.getItem(key) ?? ""));
      localStorage.removeItem(key);
    } catch (error) {
      say(`Changes from an earlier visit are still not saved. ${messageOf(error)}`, "alarm");
    }
  }
}

export function isSaved() {
  return editor.draft === stored.draft && !sent;
}

/** @param {number} delay */
function saveIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(() => saved().catch(() => {}), delay);
}

/** Resolves once the draft is on the disk. */
export function saved() {
  queue = queue.catch(() => {}).then(save);
  return queue;
}

/** @returns {Unsaved} */
function unsaved() {
  const { project, variant, draft } = editor;
  return {
    project,
    variant,
    revision: stored.revision,
    drafts: [...new Set([sent ?? draft, draft])],
  };
}

/** Says whether the browser had room for it. */
function putAside() {
  try {
    localStorage.setItem(OWN_KEY, JSON.stringify(unsaved()));
    return true;
  } catch {
    return false;
  }
}

/** The server takes the same draft twice without a conflict, so a lost answer does no harm.
 * @param {Unsaved} work */
async function send({ project, variant, revision, drafts }) {
  let now = { name: variant, revision };
  for (const scenario of drafts) {
    const body = { scenario, revision: now.revision };
    now = await request("PUT", addressIn(project, "variants", now.name), body);
  }
  return now;
}

async function save() {
  while (!isSaved()) {
    const { variant } = editor;
    const draft = sent ?? editor.draft;
    sent = draft;
    try {
      const { name, revision } = await send({ ...unsaved(), drafts: [draft] });
      [sent, stored.draft, stored.revision] = [null, draft, revision];
      name === variant || forked(variant, name);
    } catch (error) {
      sent = error instanceof Refusal && error.status ? null : sent;
      putAside();
      show(messageOf(error));
      saveIn(RETRY_MS);
      throw new Error(`The latest changes are not saved yet. ${messageOf(error)}`);
    }
  }
  localStorage.removeItem(OWN_KEY);
  show();
}

/** @type {(old: string, name: string) => void} */
function forked(old, name) {
  Object.assign(editor, { variant: name, variants: [...editor.variants, name] });
  emit("project");
  say(
    `“${old}” was changed somewhere else meanwhile. Both are kept: yours is now “${name}”.`,
    "news",
  );
}

function show(failure = "") {
  const label = element("saved");
  label.title = failure || `In ${editor.folder}`;
  label.classList.toggle("alarm", Boolean(failure));
  const words = failure ? "Not saved. Trying again…" : "Saving…";
  patch(label, isSaved() ? [icon("check"), "Saved"] : words);
}
