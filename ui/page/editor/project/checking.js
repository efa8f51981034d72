// Has the server check the draft after each change, and adds what only the editor knows.

import { request } from "../../api.js";
import { counted } from "../../format.js";
import { levelsOf } from "../model/network.js";
import { lacksScale, unscaledNote } from "../model/pictures.js";
import { DEMAND, hasDemand, unplaced } from "../model/references.js";
import { messageOf } from "../notes.js";
import { editor, emit, on } from "../state.js";
import { addressOf } from "./address.js";
import { saved } from "./saving.js";

const PAUSE_MS = 300;
const RETRY_MS = 3000;

let queue = Promise.resolve();
let timer = 0;

export function setUpChecking() {
  on(["draft"], () => checkIn(PAUSE_MS));
}

/** @param {number} delay */
function checkIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(checked, delay);
}

function checked() {
  queue = queue.then(check);
  return queue;
}

async function check() {
  const { draft, project, variant } = editor;
  if (editor.checked === draft) {
    return;
  }
  let found = { problems: [], changes: null, bays: { nodes: [], lanes: [] } };
  try {
    if (draft.layout.nodes.length) {
      found = await request("POST", addressOf("check"), { scenario: draft, variant });
    }
    if (!draft.layout.lanes.length) {
      found.bays = { nodes: [], lanes: [] };
    }
    if (editor.draft === draft) {
      Object.assign(editor, found, { checked: draft, problems: completed(draft, found.problems) });
    }
  } catch (error) {
    if (editor.project === project) {
      editor.problems = [problem("warning", `It could not be checked. ${messageOf(error)}`)];
      checkIn(RETRY_MS);
    }
  }
  emit("problems");
}

/** @type {(severity: Problem["severity"], text: string, remedy?: string) => Problem} */
function problem(severity, text, remedy = "") {
  return { severity, text, remedy, path: [], nodes: [], lanes: [] };
}

/** @type {(draft: Draft, found: Problem[]) => Problem[]} */
function completed(draft, found) {
  const [missing, { lanes }] = [unplaced(draft), draft.layout];
  const unscaled = levelsOf(draft, 0)
    .filter((level) => lacksScale(draft, level))
    .map(unscaledNote);
  const own = unscaled.map((text) => problem("warning", text, "scale"));
  if (missing.length) {
    const names = `${missing.slice(0, 4).join(", ")}${missing.length > 4 ? ", …" : ""}`;
    own.push(
      problem(
        "fault",
        `The floor lacks ${counted(missing.length, "station")} that the flows name: ${names}.`,
        "place",
      ),
    );
  }
  if (!hasDemand(draft)) {
    own.push(problem("fault", "There is nothing to carry yet.", "flows"));
  }
  const isBare = !lanes.length && !draft.layout.lifts?.length;
  if (isBare) {
    own.push(problem("fault", "There are no lanes yet.", "lanes"));
  }
  const isSaid = (/** @type {Problem} */ { severity, text, path }) =>
    unscaled.includes(text) ||
    (isBare && severity === "warning") ||
    (missing.length && DEMAND.includes(`${path[0]}`) && /^unknown node/i.test(text));
  return [...own, ...found.filter((it) => !isSaid(it))];
}

/** Resolves once the draft is saved, if it can run. */
export async function ready() {
  await Promise.all([saved(), checked()]);
  const fault = editor.problems.find(({ severity }) => severity === "fault");
  if (fault) {
    throw new Error(`This cannot run yet:\n${fault.text}`);
  }
}
