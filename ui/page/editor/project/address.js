// Where the server has a project's things.

import { editor } from "../state.js";

/** @type {(project: string, ...steps: string[]) => string} */
export function addressIn(project, ...steps) {
  const all = ["projects", project, ...steps.flatMap((step) => step.split("/"))];
  return all.map(encodeURIComponent).join("/");
}

/** In the open project. @param {string[]} steps */
export function addressOf(...steps) {
  return addressIn(editor.project, ...steps);
}
