// How the editor draws a node, a lane and a label. The floor and the tools' previews share these.

import { drawBox, drawIcon, drawLines, setFont } from "../../floor/pen.js";
import { clamp } from "../../format.js";
import { paint } from "../../theme.js";
import { alongLine, lengthOf } from "../model/geometry.js";
import { lens, toScreen } from "./lens.js";

/** @typedef {CanvasRenderingContext2D} Pen */

export const WARNING_COLOUR = "#e8890c";
export const ZONE_COLOUR = "#db4f87";
export const LIFT_COLOUR = "#7c5cf0";
/** Each kind's colour and icon. @type {Record<string, string[]>} */
const KINDS = {
  station: ["#0f9488", "box"],
  depot: ["#b45309", "depot"],
  parking: ["#64748b", "park"],
  charger: ["#2b9348", "bolt"],
};

/** In pixels, of a single lane. */
export function laneWidth() {
  return clamp(0.5 * lens.scale, 1.5, 7);
}

/** @type {(pen: Pen, lanes: {lane: Entry, line: Point[]}[], colour: string, isRough?: boolean) => void} */
export function drawLanes(pen, lanes, colour, isRough = false) {
  const width = isRough ? 1 : laneWidth();
  /** @type {Record<string, Point[][]>} */
  const lines = { single: [], passing: [], "one-way": [] };
  for (const { lane, line } of lanes) {
    (lines[lane.type] ?? lines.single).push(line.map(toScreen));
  }
  pen.lineCap = isRough ? "butt" : "round";
  drawLines(pen, [...lines.single, ...lines["one-way"]], width, colour);
  drawLines(pen, lines.passing, isRough ? 2 : 2 * width + 1, colour);
  if (!isRough) {
    drawLines(pen, lines.passing, 1, paint.card, [5, 5]);
    drawLines(pen, lines["one-way"].flatMap(arrowsOn), 1.75, paint.ink);
  }
  pen.lineCap = "round";
}

/** @type {(line: Point[]) => Point[][]} */
function arrowsOn(line) {
  const length = lengthOf(line);
  const count = length < 14 ? 0 : clamp(Math.floor(length / 70), 1, 40);
  return Array.from({ length: count }, (_, index) => {
    const { at, angle } = alongLine(line, ((index + 0.5) * length) / count);
    /** @type {(turn: number, size: number) => Point} */
    const tip = (turn, size) => [
      at[0] + size * Math.cos(angle + turn),
      at[1] + size * Math.sin(angle + turn),
    ];
    return [tip(2.1, 4.5), tip(0, 2.5), tip(-2.1, 4.5)];
  });
}

/** A coloured plate with an icon. @type {(pen: Pen, at: Point, size: number, colour: string, icon: string, radius?: number) => void} */
export function drawPlate(pen, [x, y], size, colour, icon, radius = size / 4) {
  if (size < 12) {
    pen.fillStyle = colour;
    pen.fillRect(x - size / 2, y - size / 2, size, size);
    return;
  }
  drawBox(pen, [x - size / 2, y - size / 2, size, size], radius, colour, paint.card);
  drawIcon(pen, icon, [x, y], size * 0.68, "#fff");
}

/** @type {(pen: Pen, node: Entry, at: Point, size: number) => void} */
export function drawPlace(pen, { kind, machine }, at, size) {
  const [colour, icon] = KINDS[kind] ?? KINDS.station;
  drawPlate(pen, at, size, colour, machine ? "machine" : icon, size / (kind === "station" ? 2 : 4));
}

/** @type {(pen: Pen, points: Point[], radius: number, fill: string, edge?: string, width?: number) => void} */
export function drawDots(pen, points, radius, fill, edge = "", width = 1.5) {
  const isRough = points.length > 800; // circles take ten times as long
  pen.beginPath();
  for (const [x, y] of points) {
    if (isRough) {
      pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    } else {
      pen.moveTo(x + radius, y);
      pen.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
  if (fill) {
    pen.fillStyle = fill;
    pen.fill();
  }
  if (edge) {
    Object.assign(pen, { lineWidth: width, strokeStyle: edge });
    pen.stroke();
  }
}

/** Words on a dark plate, beside a point. @type {(pen: Pen, text: string, at: Point) => void} */
export function drawTip(pen, text, [x, y]) {
  setFont(pen, 12, 600);
  const width = pen.measureText(text).width + 14;
  const left = Math.min(x + 16, lens.width - width - 4);
  drawBox(pen, [left, y - 34, width, 22], 6, paint.ink);
  pen.fillStyle = paint.card;
  pen.fillText(text, left + width / 2, y - 22.5);
}

/** @type {(pen: Pen, a: Point, b: Point, colour: string) => void} */
export function drawFrame(pen, a, b, colour) {
  const [[x, y], [right, bottom]] = [toScreen(a), toScreen(b)];
  drawBox(pen, [x, y, right - x, bottom - y], 2, `${colour}1c`, colour, 1);
}
