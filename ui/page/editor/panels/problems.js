// The list of all that is wrong with the draft, and of what sets it apart from the first variant.

import { withAdvice } from "../../advice.js";
import { element, h, onClick, patch } from "../../dom.js";
import { counted } from "../../format.js";
import { icon } from "../../icons.js";
import { reveal } from "../forms/events.js";
import { unfolded } from "../forms/form.js";
import { editor, on, view } from "../state.js";
import { goTo } from "../tools/commands.js";
import { tabOf } from "./tabs.js";

const MOST_LISTED = 50;
const SEVERITIES = ["fault", "warning", "note"];
/** @type {Record<string, [string, Entry]>} */
const REMEDIES = {
  scale: ["Set the scale", { "data-tool": "scale" }],
  place: ["Place them", { "data-tool": "station" }],
  flows: ["Paste a table", { "data-do": "add-flows" }],
  charger: ["Place a charger", { "data-tool": "charger" }],
  bays: ["Keep them", { "data-command": "keepBays" }],
};

export function setUpProblems() {
  on(["problems", "project"], show);
  onClick("problem", (index) => {
    const { nodes, lanes, path } = editor.problems[Number(index)];
    if (nodes.length || lanes.length) {
      return goTo(nodes, lanes);
    }
    unfolded.more.add(JSON.stringify(path.slice(0, -1)));
    unfolded.entries.set(
      JSON.stringify(path.slice(0, 1)),
      Math.min(500, Number(path[1]) + 20) || 20,
    );
    view({ tab: tabOf(path[0]) });
    reveal(path);
  });
}

/** @type {(problem: Problem, index: number) => Element} */
function row({ severity, text, path, nodes, lanes, remedy }, index) {
  const [words, attributes] = REMEDIES[remedy] ?? [];
  const isPlaced = nodes.length + lanes.length + path.length > 0 && severity !== "note";
  const forget = {
    "data-remove": JSON.stringify(path),
    title: "Every report repeats it, unless you remove it",
  };
  return h(
    `li.${severity}`,
    {},
    severity === "note" ? h("span.icon") : icon("alert"),
    h(
      "p",
      {},
      withAdvice(text[0].toUpperCase() + text.slice(1)),
      isPlaced && h("button.link", { "data-problem": index }, "Show"),
      words && h("button.link", attributes, words),
      remedy === "forget" && h("button.link", forget, "Remove"),
    ),
  );
}

function show() {
  const { problems, changes, checked, variant, variants } = editor;
  const of = (/** @type {string} */ severity) => problems.filter((it) => it.severity === severity);
  const counts = SEVERITIES.filter((it) => of(it).length).map((it) => counted(of(it).length, it));
  const rows = SEVERITIES.flatMap(of)
    .slice(0, MOST_LISTED)
    .map((it) => row(it, problems.indexOf(it)));
  const isSound = Boolean(checked) && !of("fault").length;
  const differences = changes?.length
    ? `${changes.slice(0, 6).join("; ")}${changes[6] ? "; …" : "."}`
    : "";
  patch(
    element("problems"),
    variant !== variants[0] &&
      changes &&
      h(
        "p.changes",
        {},
        differences
          ? [
              `Unlike “${variants[0]}”, it ${differences}`,
              h("button.link", { "data-do": "compare" }, "Compare them"),
            ]
          : `The same as “${variants[0]}” so far. Make your change, such as a passing bay (B) or a charger (C).`,
      ),
    h(
      "h3",
      {},
      h(
        isSound ? "span.is-sound" : "span",
        {},
        isSound && icon("check"),
        isSound ? "Ready to run" : checked ? "Before it can run" : "Checking…",
      ),
      h("small", {}, counts.join(", ")),
    ),
    rows.length > 0 && h("ul", {}, rows),
  );
}
