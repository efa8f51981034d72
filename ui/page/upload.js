// Opens the user's own files: chosen, or dropped on the page.

import { app, view } from "./app.js";
import { element, field, onClick } from "./dom.js";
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
  await start(async () => ({ files: await encoded(files, isRun), like: before?.id, options }));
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
async function encoded(files, isRun) {
  if (isRun && !files.some((file) => file.name === "summary.json")) {
    throw new Error("That folder holds no run. Choose one that agvsim run --out wrote.");
  }
  const limit = app.choices.upload_limit;
  if (files.reduce((size, file) => size + file.size, 0) > limit) {
    const advice = "Name it on the command line instead: agvsim serve FILE";
    throw new Error(`The upload is over ${limit / 2 ** 20} MB. ${advice}`);
  }
  const entries = files.map(async (file) => [file.name, await base64(file)]);
  return Object.fromEntries(await Promise.all(entries));
}

/** @type {(file: File) => Promise<string>} */
function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(";base64,")[1] ?? "");
    reader.onerror = () =>
      reject(new Error(`${file.name} cannot be read. If it is a run's folder, use Replay.`));
    reader.readAsDataURL(file);
  });
}
