// The list of keys.

import { h } from "../../dom.js";
import { COMMANDS } from "../tools/commands.js";
import { TOOLS } from "../tools/tools.js";
import { ask } from "./ask.js";

const ON_THE_FLOOR = [
  ["Arrows", "Move the cursor, or what is selected. With Shift, five steps."],
  ["Ctrl+Arrows", "Move the cursor alone"],
  ["Enter", "Click at the cursor. With Shift, add to the selection."],
  [", .", "Take the cursor to the previous or the next node"],
  ["Esc", "Finish the lane, put the tool down, or select nothing"],
  ["Alt", "Hold it for no snapping"],
  ["Space", "Hold it and drag to move the view"],
  ["PgUp PgDn", "Another level"],
  ["Ctrl+C Ctrl+V", "Copy and paste, also between variants and tabs"],
];

export function showKeys() {
  /** @type {(title: string, rows: string[][]) => Element} */
  const list = (title, rows) =>
    h(
      "section",
      {},
      h("h3", {}, title),
      h(
        "dl",
        {},
        rows.map(([keys, words]) => [
          h(
            "dt",
            {},
            keys.split(" ").map((key) => h("kbd", {}, key)),
          ),
          h("dd", {}, words),
        ]),
      ),
    );
  const tools = Object.values(TOOLS).flatMap(({ key, label }) => (key ? [[key, label]] : []));
  const commands = Object.values(COMMANDS).flatMap(({ keys, label }) =>
    keys.slice(0, 1).map((key) => [key, label]),
  );
  const lists = [
    list("Tools", tools),
    list("Commands", commands),
    list("On the floor", ON_THE_FLOOR),
  ];
  return ask("Keys", "", h("div.keys", {}, lists), { wide: true });
}
