// The tools that take two points: setting the scale, and moving the drawing under the lanes.

import { h } from "../../dom.js";
import { drawLines } from "../../floor/pen.js";
import { number } from "../../format.js";
import { paint } from "../../theme.js";
import { lens, toScreen } from "../canvas/lens.js";
import { drawDots, drawTip } from "../canvas/signs.js";
import { hit } from "../canvas/snap.js";
import { fit } from "../canvas/stage.js";
import { ask } from "../dialogs/ask.js";
import { apart, tidy } from "../model/geometry.js";
import { networkOf } from "../model/network.js";
import { lacksScale, pictureOn, scaled, withPicture } from "../model/pictures.js";
import { edit, editor, view } from "../state.js";

/** @type {Record<string, number>} */
const METRES_IN = { m: 1, mm: 0.001, ft: 0.3048, in: 0.0254 };

/** Whether the latest drawing was laid under lanes that had their scale already. */
export const latestDrawing = { cameSecond: false };

/** Two clicks, or one drag.
 * @type {(words: Pick<Tool, "label" | "icon" | "key">, hints: string[], act: (a: Point, b: Point) => void,
 *   show: (pen: CanvasRenderingContext2D, a: Point, b: Point) => void) => Tool} */
export function twoPoints(words, hints, act, show) {
  /** @type {Point | null} */
  let first = null;
  const click = (/** @type {Aim} */ { at }) => {
    const from = first;
    if (!from || apart(from, at) * lens.scale > 3) {
      first = from ? null : at;
      from && act(from, at);
    }
  };
  return {
    ...words,
    hint: () => hints[first ? 1 : 0],
    click,
    drag(start) {
      first ??= start.at;
      return { move() {}, end: (aim) => first && click(aim) };
    },
    preview: (pen, { at }) => first && show(pen, first, at),
    cancel() {
      const wasBegun = Boolean(first);
      first = null;
      return wasBegun;
    },
  };
}

/** @type {(pen: CanvasRenderingContext2D, a: Point, b: Point) => void} */
function drawRuler(pen, a, b) {
  drawLines(pen, [[toScreen(a), toScreen(b)]], 2, paint.accent);
  drawDots(pen, [toScreen(a), toScreen(b)], 4, "", paint.accent, 2);
  if (!lacksScale(editor.draft, editor.level)) {
    drawTip(pen, `${number(apart(a, b), 2)} m`, toScreen(b));
  }
}

export const scale = twoPoints(
  { label: "Scale", icon: "ruler", key: "M" },
  [
    "Set the scale: click one end of something whose length you know. The longer it is, the better.",
    "Click its other end.",
  ],
  askLength,
  drawRuler,
);

/** @type {(a: Point, b: Point) => Promise<void>} */
async function askLength(a, b) {
  const { draft, level } = editor;
  const isChoice = pictureOn(draft, level) && networkOf(draft).on(level).nodes.length > 0;
  const placeholder = lacksScale(draft, level) ? "" : number(apart(a, b), 2);
  const length = { name: "length", type: "number", min: 0.001, step: "any", required: true };
  const units = Object.keys(METRES_IN).map((unit) => h("option", {}, unit));
  const box = { type: "checkbox", name: "lanes", checked: !latestDrawing.cameSecond };
  const answer = await ask("How long is that in the building?", "Set the scale", [
    h(
      "div.fields",
      {},
      h("label.field", {}, "Length", h("input", { ...length, placeholder })),
      h("label.field", {}, "Unit", h("select", { name: "unit" }, units)),
    ),
    isChoice && h("label.tick", {}, h("input", box), "Scale the nodes and lanes with the drawing"),
  ]);
  if (answer) {
    const metres = Number(answer.get("length")) * METRES_IN[String(answer.get("unit"))];
    edit(scaled(editor.draft, level, metres / apart(a, b), !isChoice || answer.has("lanes")));
    view({ tool: "select" });
    await fit();
  }
}

export const align = twoPoints(
  { label: "Move the drawing", icon: "picture" },
  ["Click a point of the drawing.", "Click where that point belongs, such as on its node."],
  (from, to) => {
    const { draft, level } = editor;
    const [picture, at] = [pictureOn(draft, level), hit(to).node ? hit(to).at : to];
    if (picture) {
      const x = tidy((picture.x ?? 0) + at[0] - from[0]);
      const y = tidy((picture.y ?? 0) + at[1] - from[1]);
      edit(withPicture(draft, level, { ...picture, x, y }, !lacksScale(draft, level)));
    }
    view({ tool: "select" });
  },
  drawRuler,
);
