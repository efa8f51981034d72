// The way from a drawing to an answer: what is done, and a button for what comes next.

import { h } from "../../dom.js";
import { counted, number, total } from "../../format.js";
import { icon } from "../../icons.js";
import { isPlace } from "../model/network.js";
import { lacksScale, pictureOn } from "../model/pictures.js";
import { hasDemand, unplaced } from "../model/references.js";
import { editor } from "../state.js";
import { nextName } from "../tools/place.js";

const MOST_NAMES = 24;

/** @typedef {{title: string, isDone: boolean, words: Child, actions: [string, Entry][]}} Step */

/** @returns {Step[]} */
function stepsOf() {
  const { draft, level } = editor;
  const { nodes, lanes } = draft.layout;
  const [picture, missing] = [pictureOn(draft, level), unplaced(draft)];
  const stations = nodes.filter(
    (it) => isPlace(it) && it.kind !== "parking" && it.kind !== "charger",
  );
  const demand = Object.entries({
    streams: "flow",
    orders: "order",
    products: "product",
    supplies: "supplied line",
  })
    .filter(([key]) => draft[key]?.length)
    .map(([key, noun]) => counted(draft[key].length, noun));
  const isInvented = draft.streams?.some((/** @type {Entry} */ it) => it.invented);
  const isUnscaled = lacksScale(draft, level);
  const vehicles = total((draft.fleet ?? []).map(({ count }) => count ?? 1));
  const chip = (/** @type {string} */ name) =>
    h(
      "button.option",
      {
        "data-place": name,
        "aria-pressed": String(editor.tool === "station" && name === nextName()),
      },
      name,
    );
  /** @type {[string, Entry]} */
  const drawLanes = ["Draw lanes", { "data-tool": "lane" }];
  return [
    {
      title: "Drawing",
      isDone: !isUnscaled,
      words: !picture
        ? "None. You can draw on the grid."
        : isUnscaled
          ? "Click both ends of something whose length you know."
          : `${number(picture.width, 1)} m from edge to edge.`,
      actions: picture
        ? [
            ["Set the scale", { "data-tool": "scale" }],
            ["Move", { "data-tool": "align" }],
            ["Replace", { "data-do": "add-drawing" }],
            ["Remove", { "data-do": "remove-drawing" }],
          ]
        : [["Add a drawing", { "data-do": "add-drawing" }]],
    },
    {
      title: "Flows",
      isDone: hasDemand(draft) && !isInvented,
      words: isInvented
        ? "The file has none, so agvsim invented some. Put in your own."
        : demand.length
          ? `${demand.join(", ")}.`
          : "What is carried from where to where, and how often.",
      actions: [
        ["Paste a table", { "data-do": "add-flows" }],
        [demand.length ? "Change" : "Type them in", { "data-show": "flows" }],
      ],
    },
    {
      title: "Stations",
      isDone: !missing.length && (stations.length > 0 || hasDemand(draft)),
      words: missing.length
        ? [
            "Click on the floor where each one is: ",
            h(
              "span.chips",
              {},
              missing.slice(0, MOST_NAMES).map(chip),
              missing.length > MOST_NAMES && "…",
            ),
          ]
        : stations.length
          ? `${counted(stations.length, "station")}.`
          : "Where vehicles load and unload.",
      actions: [[missing.length ? "Place them" : "Add a station", { "data-tool": "station" }]],
    },
    {
      title: "Lanes",
      isDone: lanes.length > 0,
      words: lanes.length
        ? `${counted(lanes.length, "lane")}. Click one to change it.`
        : picture
          ? "agvsim can find them on the drawing."
          : "Join the stations, click by click.",
      actions: picture ? [["Find the lanes", { "data-do": "find-lanes" }], drawLanes] : [drawLanes],
    },
    {
      title: "Fleet",
      isDone: false,
      words: `${counted(vehicles, "vehicle")} so far. Check their speed and load times first.`,
      actions: [
        ["Size the fleet", { "data-do": "size" }],
        ["Check the vehicles", { "data-show": "fleet" }],
      ],
    },
  ];
}

export function steps() {
  const all = stepsOf();
  const next = all.find(({ isDone }) => !isDone);
  const items = all.map((step, index) => {
    const buttons = step.actions.map(([words, attributes], place) =>
      h(step === next && !place ? "button.primary" : "button.link", attributes, words),
    );
    const isTicked = step.isDone && (index > 0 || pictureOn(editor.draft, editor.level));
    return h(
      `li${isTicked ? ".is-done" : step === next ? ".is-next" : ""}`,
      {},
      h("span.number", {}, isTicked ? icon("check") : index + 1),
      h(
        "div",
        {},
        h("b", {}, step.title),
        h("p.muted", {}, step.words),
        h("div.actions", {}, buttons),
      ),
    );
  });
  return h("ol.way", {}, items);
}
