// Opens, copies, renames and deletes projects and their variants.

import { get, request } from "../../api.js";
import { h } from "../../dom.js";
import { ask, nameField } from "../dialogs/ask.js";
import { levelOf } from "../model/network.js";
import { attempt, say } from "../notes.js";
import { editor, emit, moments, on, selection } from "../state.js";
import { addressIn, addressOf } from "./address.js";
import { ready } from "./checking.js";
import { isSaved, saved, stored } from "./saving.js";

/** What each variant of this visit can undo, by the revision that it was left at.
 * @type {Map<string, typeof moments>} */
const histories = new Map();

on(["project"], () => {
  const query = new URLSearchParams({ project: editor.project, variant: editor.variant });
  const isFromStart = !location.search;
  history[isFromStart ? "pushState" : "replaceState"](null, "", `editor?${query}`);
});
addEventListener("focus", () => editor.project && catchUp().catch(() => {}));

/** @type {(project: string, variant?: string | null) => Promise<void>} */
export async function openProject(project, variant) {
  const { name, ...facts } = await get(addressIn(project));
  const chosen = facts.variants.includes(variant) ? variant : facts.variants[0];
  await load(name, chosen, facts);
  const { nodes } = editor.draft.layout;
  editor.level = nodes.some((node) => !levelOf(node)) || !nodes.length ? 0 : levelOf(nodes[0]);
  Object.assign(editor, { tool: "select", tab: "floor" });
  emit("view");
  emit("opened");
}

/** @param {string} variant */
export function openVariant(variant) {
  return load(editor.project, variant, {});
}

/** @type {(project: string, variant: string, facts: object) => Promise<void>} */
async function load(project, variant, facts) {
  await saved();
  const { scenario, revision } = await get(addressIn(project, "variants", variant));
  await saved();
  histories.set(`${editor.variant} ${stored.revision}`, { ...moments });
  Object.assign(moments, histories.get(`${variant} ${revision}`) ?? { undo: [], redo: [] });
  const draft = drawable(scenario);
  Object.assign(stored, { draft, revision });
  Object.assign(editor, facts, { project, variant, draft, selected: selection() });
  Object.assign(editor, {
    problems: [],
    changes: null,
    checked: null,
    bays: { nodes: [], lanes: [] },
  });
  emit("project");
  emit("draft");
}

/** A file that was edited by hand may use the format's short spellings. @type {(scenario: Entry) => Draft} */
function drawable({ layout, ...rest }) {
  const nodes = layout.nodes.map((/** @type {Entry} */ it) => ({ ...it, id: String(it.id) }));
  const lanes = (layout.lanes ?? []).map((/** @type {Entry} */ it) => ({
    ...it,
    from: String(it.from),
    to: String(it.to),
  }));
  return {
    ...rest,
    ...(typeof rest.policy === "string" && { policy: { name: rest.policy } }),
    ...(rest.floor_plan && { floor_plan: [rest.floor_plan].flat() }),
    layout: { ...layout, nodes, lanes },
  };
}

/** Takes over what another tab has done meanwhile. */
export async function catchUp() {
  const { project, variant, draft } = editor;
  const { variants, studies, revisions } = await get(addressOf());
  if (editor.project === project && editor.variant === variant) {
    Object.assign(editor, { studies, variants: [...new Set([...variants, variant])] });
    emit("project");
    const isOutdated = (revisions[variant] ?? stored.revision) !== stored.revision;
    if (isOutdated && isSaved() && editor.draft === draft) {
      await openVariant(variant);
    }
  }
}

export async function addVariant() {
  const answer = await ask("A new variant", "Create", [
    h(
      "p.muted",
      {},
      `It starts as a copy of “${editor.variant}”. Make your change in it, such as a passing bay or another charger, and then compare the two.`,
    ),
    nameField(`Variant ${editor.variants.length + 1}`),
  ]);
  if (answer) {
    await attempt("", async () => {
      await saved();
      const body = { name: answer.get("name"), scenario: editor.draft };
      const { name } = await request("POST", addressOf("variants"), body);
      await load(editor.project, name, { variants: [...editor.variants, name], tab: "floor" });
    });
  }
}

export async function changeVariant() {
  const { variant, variants } = editor;
  const answer = await ask("This variant", "Rename", nameField(variant), {
    other: variants.length > 1 ? "Delete it" : "",
  });
  await attempt("", async () => {
    await saved();
    if (answer?.has("other")) {
      await request("DELETE", addressOf("variants", variant));
      const left = variants.filter((name) => name !== variant);
      await load(editor.project, left[0], { variants: left });
      say(`Moved “${variant}” to the folder .trash in ${editor.folder}.`);
    } else if (answer) {
      const body = { name: answer.get("name") };
      const { name } = await request("PATCH", addressOf("variants", variant), body);
      editor.variants = variants.map((it) => (it === variant ? name : it));
      editor.variant = name;
      emit("project");
    }
  });
}

export async function changeProject() {
  const where = h(
    "p.muted.small",
    {},
    `It is saved in ${editor.folder}. Each variant there is a scenario file that the command line runs.`,
  );
  const answer = await ask("This project", "Rename", [nameField(editor.project), where], {
    other: "Delete it",
  });
  await attempt("", async () => {
    await saved();
    if (answer?.has("other")) {
      const words = h(
        "p",
        {},
        "It is moved to the folder .trash among the projects, with all its variants and studies.",
      );
      if (await ask(`Delete “${editor.project}”?`, "Delete", words)) {
        await request("DELETE", addressOf());
        location.replace("editor");
      }
    } else if (answer) {
      const { name, folder } = await request("PATCH", addressOf(), { name: answer.get("name") });
      Object.assign(editor, { project: name, folder });
      emit("project");
    }
  });
}

/** Leaves for the dashboard. A variant runs there beside the first. */
export async function watch() {
  await ready();
  const query = new URLSearchParams({ project: editor.project });
  for (const name of new Set([editor.variants[0], editor.variant])) {
    query.append("variant", name);
  }
  location.assign(`./?${query}`);
}
