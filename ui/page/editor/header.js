// The project's name and its variants, along the top.

import { element, h, onClick, patch } from "../dom.js";
import { icon } from "../icons.js";
import { attempt } from "./notes.js";
import { addressOf } from "./project/address.js";
import { changeProject, changeVariant, openVariant } from "./project/variants.js";
import { editor, on } from "./state.js";

export function setUpHeader() {
  element("project").addEventListener("click", changeProject);
  onClick("variant", (name) =>
    name === editor.variant ? changeVariant() : attempt("", () => openVariant(name)),
  );
  on(["project"], show);
}

function show() {
  const { project, variant, variants } = editor;
  for (const part of document.querySelectorAll("[data-in-project]")) {
    part.toggleAttribute("hidden", !project);
  }
  element("start").hidden = Boolean(project);
  document.title = `${project}, ${variant} · agvsim`;
  patch(element("project"), h("span", {}, project));
  element("download").setAttribute("href", `api/${addressOf("files.zip")}`);
  patch(
    element("variants"),
    variants.map((name) => {
      const isOpen = name === variant;
      const title = isOpen ? "Rename or delete this variant" : undefined;
      const marks = { "data-variant": name, "aria-pressed": String(isOpen), title };
      return h("button", marks, h("span", {}, name), isOpen && icon("pencil"));
    }),
  );
}
