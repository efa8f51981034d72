// Opens the user's own files: chosen, or dropped on the page.

import { app, view } from "./app.js";
import { element, field, onClick } from "./dom.js";
import { encoded } from "./encoding.js";
import { hint } from "./notes.js";
import { start } from "./session.js";

/** @type {File[]} */
let latest = [];

/** @type {(files: File[], isRun: boolean, options?: string[]) => Promise<void>} */
async function upload(files, isRun, options = []) {
  latest = files;
  field("options").value = options.join("\n");
  const before = app.runs[0];
  // An order log that comes by itself goes with the scenario that is open.
  await start(async () => ({ files: await contentsOf(files, isRun), like: before?.id, options }));
  const run = app.runs[0];
  if (run === before) {
    const namesOne = /\w\.\w/.test(element("message").querySelector("code")?.textContent ?? "");
    element("retry").hidden = !namesOne;
  } else {
    // What was assumed decides what the figures mean, so it is shown unasked.
    const assumed = run.floor.notices.length + run.floor.as_read.lines.length;
    view({ uploaded: run.id, tab: assumed ? "result" : "fleet" });
  }
}

export function setUpUpload() {
  onClick("reread", () => {
    element("retry").hidden = !element("retry").hidden;
    field("options").focus();
  });
  /** @param {string[]} more */
  const readAgain = (...more) => {
    const lines = field("options").value.split(/\n|--set /);
    // A message's advice is quoted for a shell, and may be pasted as it stands.
    const options = lines.map((line) => line.trim().replace(/^"(.*)"$/, "$1"));
    upload(latest, false, [...options.filter(Boolean), ...more]);
  };
  element("retry").addEventListener("submit", () => readAgain());
  onClick("option", readAgain);
  for (const id of ["files", "folder"]) {
    const input = field(id);
    element(`open-${id}`).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      // A run's folder may hold other things below it, which are none of the server's business.
      const files = [...(input.files ?? [])];
      const top = files.filter((file) => file.webkitRelativePath.split("/").length <= 2);
      input.value = "";
      if (files.length) {
        upload(top, id === "folder");
      }
    });
  }
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    hint("drop", "Drop a scenario, a layout with its order log, or a run's files.");
  });
  document.addEventListener("dragleave", () => hint("drop", ""));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    hint("drop", "");
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length) {
      upload(files, false);
    }
  });
}

/** @type {(files: File[], isRun: boolean) => Promise<object>} */
function contentsOf(files, isRun) {
  if (isRun && !files.some((file) => file.name === "summary.json")) {
    throw new Error("That folder holds no run. Choose one that agvsim run --out wrote.");
  }
  return encoded(files);
}
