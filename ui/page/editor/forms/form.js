// The form for any part of a scenario, from the fields that the server derives from the format.

import { app } from "../../app.js";
import { h } from "../../dom.js";
import { number } from "../../format.js";
import { icon } from "../../icons.js";
import { FLEET_KEYS, NODE_KEYS } from "../model/references.js";
import { editor } from "../state.js";
import { SPREADS, shown } from "./spelling.js";
import { MIXED, read } from "./values.js";
import { classOf, classOptions } from "./vehicles.js";

export const PAGE_OF_ENTRIES = 20;
/** These mean the same empty as absent, so they need no adding. */
const ALWAYS_THERE = new Set(["Costs", "Demand", "Policy"]);
/** @type {Record<string, string>} */
const NOUNS = { Stream: "flow", ListedOrder: "order", Fleet: "vehicle type" };

/** By path: the "More" that are open, and how many entries of each list are shown. */
export const unfolded = {
  more: new Set(),
  entries: /** @type {Map<string, number>} */ (new Map()),
};

/** @type {(part: string, key: string | number | undefined) => Field} */
export function fieldOf(part, key) {
  return /** @type {Field} */ (editor.forms[part].find((field) => field.key === key));
}

/** @param {Field} field */
function isNested({ kind }) {
  return kind === "part" || kind === "parts";
}

/** @type {(part: string, path: KeyPath, without?: string[]) => Child} */
export function fieldsOf(part, path, without = []) {
  const fields = editor.forms[part].filter(({ key }) => !without.includes(key));
  /** @type {(some: Field[]) => Child} */
  const grid = (some) =>
    some.length > 0 &&
    h(
      `div.grid.of-${part}`,
      {},
      some.map((it) => control(part, it, [...path, it.key])),
    );
  const plain = fields.filter((it) => !isNested(it));
  const rest = plain.filter(({ first }) => !first);
  const key = JSON.stringify(path);
  const isOpen = unfolded.more.has(key);
  const set = isOpen ? [] : rest.filter((it) => read([...path, it.key]) !== undefined);
  return [
    grid(plain.filter(({ first }) => first)),
    rest.length > 0 &&
      h(
        "details.more",
        { "data-more": key, open: isOpen },
        h(
          "summary",
          {},
          "More",
          h("small", {}, set.map(({ label }) => label.toLowerCase()).join(", ")),
        ),
        isOpen && grid(rest),
      ),
    fields.filter(isNested).map((it) => sectionOf(part, it.key, path)),
  ];
}

/** Of a key that holds a part, or a list of them. @type {(holder: string, key: string, path?: KeyPath, lead?: Child) => Child} */
export function sectionOf(holder, key, within = [], lead = null) {
  const { kind, label, help, part = "" } = fieldOf(holder, key);
  const path = [...within, key];
  const [value, noun] = [read(path), NOUNS[part] ?? part.toLowerCase()];
  const isList = kind === "parts";
  if (value === MIXED) {
    return null;
  }
  const isThere = value !== undefined || ALWAYS_THERE.has(part);
  const added = JSON.stringify([part, isList ? [...path, value?.length ?? 0] : path]);
  const add = h(
    "button.link",
    { type: "button", "data-add": added, "aria-label": `Add ${noun}` },
    icon("plus"),
    "Add",
  );
  const action = ALWAYS_THERE.has(part) ? null : isList || !isThere ? add : remover(path, noun);
  return h(
    "section.nested",
    { "data-at": JSON.stringify(path) },
    h(
      "h3",
      { title: help || undefined },
      h("span", {}, label, value?.length > 1 && h("small", {}, number(value.length))),
      action,
    ),
    lead,
    isList ? entriesOf(part, path, value ?? [], noun) : isThere && fieldsOf(part, path),
  );
}

/** @type {(path: KeyPath, noun: string) => Element} */
function remover(path, noun) {
  const words = `Remove this ${noun}`;
  const attributes = { type: "button", "data-remove": JSON.stringify(path), title: words };
  return h("button.plain", { ...attributes, "aria-label": words }, icon("close"));
}

/** @type {(part: string, path: KeyPath, entries: Entry[], noun: string) => Child} */
function entriesOf(part, path, entries, noun) {
  const key = JSON.stringify(path);
  const count = unfolded.entries.get(key) ?? PAGE_OF_ENTRIES;
  return [
    entries.slice(0, count).map((entry, index) => {
      const own = [...path, index];
      const classes = { "data-class": JSON.stringify(own) };
      return h(
        "div.item",
        { "data-at": JSON.stringify(own) },
        h(
          "div",
          {},
          part === "Fleet" &&
            h("label.field", {}, "Class", h("select", classes, classOptions(classOf(entry)))),
          fieldsOf(part, own),
        ),
        (part !== "Fleet" || entries.length > 1) && remover(own, noun),
      );
    }),
    entries.length > count &&
      h(
        "button",
        { type: "button", "data-longer": key },
        `Show more of the ${number(entries.length)}`,
      ),
  ];
}

/** @type {(part: string, field: Field) => string[] | undefined} */
export function choicesOf(part, { key, choices }) {
  return part === "Policy" && key === "name" ? Object.keys(app.choices.policies) : choices;
}

/** Its value is filled in by `showValues`. @type {(part: string, field: Field, path: KeyPath) => Child} */
function control(part, field, path) {
  const { key, kind, label, help, fallback } = field;
  const at = JSON.stringify(path);
  const own = { "data-path": at, "data-part": part, "aria-label": label };
  const [value, choices] = [read(path), choicesOf(part, field)];
  const isFaulty = editor.problems.some(
    (it) => it.severity === "fault" && JSON.stringify(it.path) === at,
  );
  const holder = { title: help || undefined, "data-at": at };
  if (kind === "switch") {
    return h("label.tick", holder, h("input", { ...own, type: "checkbox" }), label);
  }
  if (kind === "pairs") {
    const box = (/** @type {string} */ placeholder) =>
      h("input", { placeholder, "aria-label": `${label}: ${placeholder}` });
    const rows = [...Object.keys(value ?? {}), ""].map(() => [box("name"), box("value")]);
    return h("div.field.pairs", { ...holder, ...own, role: "group" }, h("span", {}, label), rows);
  }
  const unit = kind !== "time" && kind !== "text" && field.unit;
  const spreads = Object.entries(SPREADS).map(([value, [words]]) => h("option", { value }, words));
  const names =
    kind !== "text"
      ? undefined
      : NODE_KEYS.has(key)
        ? "node-names"
        : FLEET_KEYS.has(key) && "fleet-names";
  const placeholder = value === MIXED ? "several" : shown(field, fallback) || field.otherwise;
  const options = new Set([
    ...(fallback && value !== MIXED ? [] : [""]),
    ...(choices ?? []),
    ...(typeof value === "string" ? [value] : []),
  ]);
  return h(
    `label.field${isFaulty ? ".is-faulty" : ""}`,
    holder,
    h("span", {}, label, unit && h("i", {}, unit)),
    choices
      ? h(
          "select",
          own,
          [...options].map((value) => h("option", { value }, value || placeholder)),
        )
      : h("input", { ...own, placeholder, list: names, autocomplete: "off", spellcheck: "false" }),
    field.drawn &&
      h(
        "select.spread",
        { ...own, "aria-label": `${label}: how it varies`, title: "How it varies" },
        spreads,
      ),
  );
}
