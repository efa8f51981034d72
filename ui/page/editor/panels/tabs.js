// What each tab of the side panel holds.

import { h } from "../../dom.js";
import { percent } from "../../format.js";
import { icon } from "../../icons.js";
import { fieldsOf, sectionOf } from "../forms/form.js";
import { editor } from "../state.js";
import { selectionForm } from "./selection.js";
import { steps } from "./steps.js";

const MOST_MACHINES = 30;
/** The scenario's keys, by tab. All others are on the tab "Run". @type {Record<string, string[]>} */
const KEYS = {
  floor: ["layout"],
  flows: ["streams", "orders", "demand"],
  fleet: ["fleet", "costs"],
  production: ["products", "supplies"],
};

/** @param {string | number} key */
export function tabOf(key) {
  return Object.keys(KEYS).find((tab) => KEYS[tab].includes(`${key}`)) ?? "run";
}

/** @param {string} words */
const lead = (words) => h("p.muted.small", {}, words);

/** @type {Record<string, () => Child>} */
export const TABS = {
  floor: () => selectionForm() ?? [steps(), fittings()],
  flows: () => [
    h("button", { "data-do": "add-flows" }, icon("upload"), "Paste a table, or choose a file"),
    KEYS.flows.map((key) => sectionOf("Spec", key)),
  ],
  fleet: () => [
    sectionOf(
      "Spec",
      "fleet",
      [],
      lead("A class fills in generic figures. Put in your supplier's once you have them."),
    ),
    sectionOf("Spec", "costs"),
  ],
  production: () => [
    machines(),
    sectionOf(
      "Spec",
      "products",
      [],
      lead("Parts that go from machine to machine. Each move is an order."),
    ),
    sectionOf("Spec", "supplies", [], lead("Lines that use up a stock, and order more.")),
  ],
  run: () => fieldsOf("Spec", [], Object.values(KEYS).flat()),
  studies,
};

/** Those that there are. The tools add more. */
function fittings() {
  const { layout } = editor.draft;
  const keys = editor.forms.Layout.map(({ key }) => key);
  const isOffered = (/** @type {string} */ key) => key === "stations" && layout.lanes.length > 0;
  return keys.map(
    (key) => (layout[key]?.length || isOffered(key)) && sectionOf("Layout", key, ["layout"]),
  );
}

function machines() {
  const { nodes } = editor.draft.layout;
  const own = nodes.flatMap((node, index) => (node.machine ? [index] : []));
  const options = nodes.flatMap(({ id, kind, machine }, value) =>
    kind === "station" && !machine ? [h("option", { value }, id)] : [],
  );
  return h(
    "section.nested",
    {},
    h("h3", {}, "Machines"),
    own
      .slice(0, MOST_MACHINES)
      .map((index) => [
        h("b", {}, nodes[index].id),
        h("div.item", {}, sectionOf("Node", "machine", ["layout", "nodes", index])),
      ]),
    own.length > MOST_MACHINES && lead("For the others, select their stations on the floor."),
    options.length
      ? h(
          "label.field",
          {},
          "Add a machine at",
          h(
            "select",
            { id: "add-machine" },
            h("option", { value: "" }, "a station…"),
            options.slice(0, 500),
          ),
        )
      : !own.length && lead("A machine stands at a station. Place one first."),
  );
}

function studies() {
  const { studies, running } = editor;
  /** @type {(name: string, title: string, words: string) => Element} */
  const row = (name, title, words) =>
    h("button.row", { "data-study": name }, h("b", {}, title), h("span.muted", {}, words));
  const dated = (/** @type {string} */ name) => name.replace(/ (\d\d)\.(\d\d)\.\d\d /, " $1:$2, ");
  return [
    running && row("", "Running", `${percent(running.done / (running.planned || 1))} done`),
    studies.map(({ name, headline }) => row(name, dated(name), headline)),
    !running &&
      !studies.length &&
      lead("Each sizing and each comparison is kept here, with its report."),
  ];
}
