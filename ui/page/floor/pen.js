// Small drawings that the layers share.

import { ICONS } from "../icons.js";
import { paint } from "../theme.js";
import { stamp } from "./sprites.js";

/** @typedef {CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D} Pen */

/** @type {Map<string, Path2D>} */
const paths = new Map();

/** @type {(pen: Pen, name: string, at: Point, size: number, colour: string, turn?: number) => void} */
export function drawIcon(pen, name, [x, y], size, colour, turn = 0) {
  const path = paths.get(name) ?? new Path2D(ICONS[name]);
  paths.set(name, path);
  pen.save();
  pen.translate(x, y);
  pen.rotate(turn);
  pen.scale(size / 24, size / 24);
  pen.translate(-12, -12);
  pen.lineWidth = name === "box" || name === "depot" ? 2.2 : 3;
  pen.strokeStyle = colour;
  pen.stroke(path);
  pen.restore();
}

/** @type {(pen: Pen, lines: Point[][], width: number, colour: string, dash?: number[]) => void} */
export function drawLines(pen, lines, width, colour, dash = []) {
  pen.beginPath();
  for (const line of lines) {
    pen.moveTo(line[0][0], line[0][1]);
    for (let index = 1; index < line.length; index++) {
      pen.lineTo(line[index][0], line[index][1]);
    }
  }
  pen.setLineDash(dash);
  pen.lineWidth = width;
  pen.strokeStyle = colour;
  pen.stroke();
  pen.setLineDash([]);
}

/** @type {(pen: Pen, rect: number[], radius: number, fill: string, edge?: string, width?: number) => void} */
export function drawBox(pen, [x, y, wide, tall], radius, fill, edge, width = 1.5) {
  pen.beginPath();
  pen.roundRect(x, y, wide, tall, radius);
  if (fill) {
    pen.fillStyle = fill;
    pen.fill();
  }
  if (edge) {
    pen.lineWidth = width;
    pen.strokeStyle = edge;
    pen.stroke();
  }
}

/** @type {(pen: Pen, size: number, weight?: number) => void} */
export function setFont(pen, size, weight = 500) {
  pen.font = `${weight} ${size}px ${paint.font}`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
}

/** With a halo, so that it can be read over anything.
 * @type {(pen: Pen, text: string, at: Point, colour: string) => void} */
export function drawText(pen, text, [x, y], colour) {
  pen.lineWidth = 3;
  pen.strokeStyle = paint.floor;
  pen.strokeText(text, x, y);
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}

/** A number on a small plate.
 * @type {(pen: Pen, count: number, at: Point, size: number, fill: string, ink: string, edge?: string) => void} */
export function drawBadge(pen, count, at, size, fill, ink, edge = paint.card) {
  const text = String(count);
  stamp(pen, `${text} ${size} ${fill} ${edge}`, at, size * (0.5 + 0.25 * text.length), (pen) => {
    setFont(pen, size * 0.7, 700);
    const width = Math.max(size, pen.measureText(text).width + size * 0.5);
    drawBox(pen, [-width / 2, -size / 2, width, size], size / 2, fill, edge);
    pen.fillStyle = ink;
    pen.fillText(text, 0, 0.5);
  });
}
