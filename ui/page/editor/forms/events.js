// Keeps the forms and the draft alike, in both directions.

import { onClick } from "../../dom.js";
import { networkOf } from "../model/network.js";
import { messageOf, say } from "../notes.js";
import { editor, emit } from "../state.js";
import { choicesOf, fieldOf, PAGE_OF_ENTRIES, unfolded } from "./form.js";
import { parsed, respread, shown, spreadOf } from "./spelling.js";
import { starter } from "./starters.js";
import { MIXED, read, write } from "./values.js";
import { asClass, classOf } from "./vehicles.js";

/** The field whose text has not been taken over yet. @type {EventTarget | null} */
let typedIn = null;

export function setUpForms() {
  document.addEventListener("input", ({ target }) => {
    typedIn = target;
  });
  document.addEventListener("change", ({ target }) =>
    change(/** @type {HTMLInputElement} */ (target)),
  );
  document.addEventListener("keydown", (event) => {
    const input = /** @type {HTMLElement} */ (event.target);
    if (event.key === "Escape" && input.closest("#panel")) {
      typedIn = null;
      showValues(document.body);
      document.getElementById("surface")?.focus();
    }
  });
  const onToggle = (/** @type {Event} */ { target }) => {
    if (target instanceof HTMLDetailsElement && target.dataset.more) {
      unfolded.more[target.open ? "add" : "delete"](target.dataset.more);
      emit("form");
    }
  };
  document.addEventListener("toggle", onToggle, true);
  onClick("add", (text) => {
    const [part, path] = JSON.parse(text);
    const list = JSON.stringify(path.slice(0, -1));
    if (path.at(-1) >= (unfolded.entries.get(list) ?? PAGE_OF_ENTRIES) && path.at(-1) < 500) {
      unfolded.entries.set(list, path.at(-1) + 1);
    }
    write(path, starter(part, path));
    reveal(path);
  });
  onClick("remove", (path) => write(JSON.parse(path), undefined));
  onClick("longer", (list) => {
    unfolded.entries.set(list, 2 * (unfolded.entries.get(list) ?? PAGE_OF_ENTRIES));
    emit("form");
  });
}

/** Scrolls to the field or the part, or to the nearest that holds it. @param {KeyPath} path */
export function reveal(path) {
  requestAnimationFrame(() => {
    const parts = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("#panel [data-at]")]);
    const starts = path.map((_, index) => JSON.stringify(path.slice(0, index + 1)));
    const found = parts.findLast(({ dataset }) => starts.includes(`${dataset.at}`));
    found?.scrollIntoView({ block: "nearest" });
    found?.querySelector("input")?.select();
  });
}

/** @param {Element} control */
function subjectOf(control) {
  /** @type {KeyPath} */
  const path = JSON.parse(control.getAttribute("data-path") ?? "");
  const [part, value] = [control.getAttribute("data-part") ?? "", read(path)];
  const isMixed = value === MIXED;
  return {
    path,
    part,
    field: fieldOf(part, path.at(-1)),
    value: isMixed ? undefined : value,
    isMixed,
  };
}

/** @param {HTMLInputElement} input */
function change(input) {
  typedIn = null;
  if (input.dataset.class) {
    const path = JSON.parse(input.dataset.class);
    return write(path, asClass(read(path), input.value));
  }
  const control = input.closest("[data-path]");
  if (control) {
    const { path, part, field, value } = subjectOf(control);
    try {
      if (field.kind === "pairs") {
        const pairs = pairsIn(control);
        pairs && write(path, pairs.length ? Object.fromEntries(pairs) : undefined);
        return;
      }
      write(path, entered(input, field, value, Boolean(choicesOf(part, field))));
      say("");
    } catch (error) {
      say(`${field.label} was not changed. ${messageOf(error)}`, "alarm");
    }
    emit("form");
  }
}

/** @type {(input: HTMLInputElement, field: Field, before: any, isChoice: boolean) => any} */
function entered(input, field, before, isChoice) {
  if (input.matches(".spread")) {
    return respread(field, before, input.value);
  }
  if (isChoice || field.kind === "switch") {
    const value = isChoice ? input.value : input.checked;
    return value === "" || value === (field.fallback ?? false) ? undefined : value;
  }
  const isName = (/** @type {string} */ text) => networkOf(editor.draft).nodes.has(text);
  return parsed(field, input.value, before, isName);
}

/** Null while a row has only one of its halves. @param {Element} control */
function pairsIn(control) {
  const texts = [...control.querySelectorAll("input")].map(({ value }) => value.trim());
  const rows = texts.flatMap((name, index) => (index % 2 ? [] : [[name, texts[index + 1]]]));
  const filled = rows.filter(([name, text]) => name || text);
  return filled.flat().includes("") ? null : filled.map(([name, text]) => [name, literal(text)]);
}

/** @param {string} text */
function literal(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Leaves alone what the user is typing. @param {Element} root */
export function showValues(root) {
  for (const select of root.querySelectorAll("select")) {
    if (select.dataset.class) {
      select.value = classOf(read(JSON.parse(select.dataset.class)));
    }
  }
  for (const control of root.querySelectorAll("[data-path]")) {
    const { field, value, isMixed } = subjectOf(control);
    const input = /** @type {HTMLInputElement} */ (control);
    if (field.kind === "pairs") {
      const texts = Object.entries(value ?? {}).flat();
      const boxes =
        pairsIn(control) || !control.matches(":focus-within")
          ? control.querySelectorAll("input")
          : [];
      [...boxes].forEach((box, index) => {
        const it = texts[index] ?? "";
        fillIn(box, typeof it === "string" ? it : JSON.stringify(it));
      });
    } else if (field.kind === "switch") {
      Object.assign(input, { checked: Boolean(value ?? field.fallback), indeterminate: isMixed });
    } else if (input.matches(".spread")) {
      input.value = spreadOf(value);
    } else {
      fillIn(
        input,
        shown(field, value ?? (input.matches("select") && !isMixed ? field.fallback : null)),
      );
    }
  }
}

/** @type {(input: HTMLInputElement, text: string) => void} */
function fillIn(input, text) {
  if (input.value !== text && !(input === typedIn && input === document.activeElement)) {
    input.value = text;
  }
}
