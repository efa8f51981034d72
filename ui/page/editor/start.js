// The ways into a project: a drawing, a file, an example, a run, or one that was saved.

import { get, request } from "../api.js";
import { app } from "../app.js";
import { element, h, onClick, patch } from "../dom.js";
import { encoded } from "../encoding.js";
import { counted } from "../format.js";
import { icon } from "../icons.js";
import { addDrawing, askAboutDrawing, layDrawing } from "./dialogs/drawing.js";
import { askForFlows } from "./dialogs/flows.js";
import { draftIn } from "./dialogs/layout.js";
import { drawingAmong, isOf, stemOf, TABLES } from "./files.js";
import { newFleet } from "./forms/vehicles.js";
import { attempt, messageOf, say } from "./notes.js";
import { openProject } from "./project/variants.js";
import { editor } from "./state.js";

/** The files that were last refused, and the options that were tried on them. */
let refused = { files: /** @type {File[]} */ ([]), options: /** @type {string[]} */ ([]) };

export function setUpStart() {
  onClick("example", (scenario) => attempt("Opening…", () => startAs(scenario, { scenario })));
  element("toast").addEventListener("click", ({ target }) => {
    const option = target instanceof HTMLElement && target.dataset.option;
    option && startFrom(refused.files, [...refused.options, option]);
  });
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length) {
      event.preventDefault();
      document.querySelector("dialog[open]") || takeFiles(files);
    }
  });
  addEventListener("popstate", () => location.reload());
}

/** A drawing or a table goes into the open project. All else starts one. @param {File[]} files */
export async function takeFiles(files) {
  if (editor.project && (await drawingAmong(files))) {
    return addDrawing(files);
  }
  const isTable = editor.project && files.length === 1 && isOf(files[0], TABLES);
  return isTable ? askForFlows(files[0]) : startFrom(files);
}

/** @returns {Draft} */
function emptyDraft() {
  const layout = { nodes: [], lanes: [] };
  return { format: 1, duration: "8h", warmup: "30min", layout, fleet: [newFleet([])] };
}

/** @param {object} body */
async function create(body) {
  await openProject((await request("POST", "projects", body)).name);
}

export function startEmpty() {
  return attempt("", () => create({ name: "New plant", scenario: emptyDraft() }));
}

/** @type {(name: string, source: object) => Promise<void>} */
async function startAs(name, source) {
  const { scenario } = await request("POST", "editor/open", source);
  await create({ name: name || scenario.name || "New plant", scenario });
}

/** @type {(files: File[], options?: string[]) => Promise<unknown>} */
export async function startFrom(files, options = []) {
  refused = { files, options };
  if (await drawingAmong(files)) {
    const drawing = await askAboutDrawing(files);
    return (
      drawing &&
      attempt("Opening…", async () => {
        await create({ name: drawing.name, scenario: emptyDraft() });
        await layDrawing(drawing);
      })
    );
  }
  const contents = await attempt("Reading…", () => encoded(files));
  if (contents && files.length === 1 && isOf(files[0], ".zip")) {
    const body = { name: stemOf(files[0]), archive: contents[files[0].name] };
    return attempt("Opening…", () => create(body));
  }
  const scenario = contents && (await draftIn(files[0].name, contents, options));
  const name = scenario?.name ?? stemOf(files[0]);
  return scenario && attempt("Opening…", () => create({ name, scenario }));
}

/** Opens what the page's address names, or else offers the ways in. */
export async function openAddress() {
  const query = new URLSearchParams(location.search);
  const [project, like] = [query.get("project"), query.get("like")];
  try {
    if (project) {
      return await openProject(project, query.get("variant"));
    }
    if (like) {
      return await startAs("", { like });
    }
  } catch (error) {
    say(messageOf(error), "alarm");
  }
  await showStart();
}

async function showStart() {
  const { folder, projects } = await get("projects");
  const style = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "short" });
  /** @param {{name: string, changed: number, variants: string[]}} project */
  const row = ({ name, changed, variants }) =>
    h(
      "a",
      { href: `editor?${new URLSearchParams({ project: name })}` },
      icon("folder"),
      h("b", {}, name),
      h("span.muted", {}, counted(variants.length, "variant")),
      h("span.muted", {}, new Date(1000 * changed).toLocaleString("en-GB", style)),
    );
  patch(
    element("projects"),
    projects.length > 0 && [
      h("h3", {}, "Your projects", h("small", {}, `in ${folder}`)),
      h("div.card", {}, projects.map(row)),
    ],
  );
  patch(
    element("examples"),
    h("h3", {}, "Or change a copy of an example"),
    h(
      "div",
      {},
      Object.entries(app.choices.scenarios).map(([name, words]) =>
        h("button", { "data-example": name }, h("b", {}, name), h("span.muted", {}, words)),
      ),
    ),
  );
  element("start").hidden = false;
}
