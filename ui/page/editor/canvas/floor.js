// Draws the draft's floor: the grid, zones, lanes, nodes and names, and what is wrong with them.

import { drawBox, drawLines, drawText, setFont } from "../../floor/pen.js";
import { clamp } from "../../format.js";
import { paint } from "../../theme.js";
import { alongLine, holds, lengthOf, overlap } from "../model/geometry.js";
import { courseOf, isPlace, levelOf, networkOf, pointOf } from "../model/network.js";
import { pictureOn } from "../model/pictures.js";
import { editor } from "../state.js";
import { gridStep, lens, sight, toScreen } from "./lens.js";
import {
  drawDots,
  drawLanes,
  drawPlace,
  drawPlate,
  LIFT_COLOUR,
  laneWidth,
  WARNING_COLOUR,
  ZONE_COLOUR,
} from "./signs.js";

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {import("../model/network.js").Way} Way */

/** With more lanes in sight than this, they are drawn thin and plain. */
export const MANY_LANES = 1500;
const MOST_LABELS = 200;

/** Returns the number of lanes in sight. @param {Pen} pen */
export function drawFloor(pen) {
  const { draft, level, lifted, selected } = editor;
  const box = sight(40);
  const all = networkOf(draft).on(level);
  const nodes = all.nodes.filter((node) => holds(box, pointOf(node)) && !lifted.has(node.id));
  const ways = all.ways.filter(
    ({ lane, box: own }) => overlap(own, box) && !lifted.has(lane.from) && !lifted.has(lane.to),
  );
  const isRough = ways.length > MANY_LANES;
  const room = Math.sqrt((lens.width * lens.height) / Math.max(1, nodes.filter(isPlace).length));
  const size = clamp(Math.min(room / 3.2, 4 * lens.scale + 6), 4, 24);
  pictureOn(draft, level) || drawGrid(pen);
  drawZones(pen, nodes, ways);
  drawProblems(pen, nodes, ways, size, isRough);
  pen.globalAlpha = 0.8;
  drawLanes(pen, ways, paint["road-mark"], isRough);
  pen.globalAlpha = 1;
  const chosenWays = ways.filter(({ key }) => selected.lanes.has(key));
  drawLanes(pen, chosenWays, paint.accent, isRough);
  const junctions = pixelsOf(nodes.filter((node) => !isPlace(node)));
  if (isRough) {
    drawDots(pen, junctions, 1, paint.muted);
  } else {
    drawDots(pen, junctions, clamp(laneWidth() * 0.6, 1.5, 4), paint.card, paint.muted, 1.25);
  }
  const chosen = nodes.filter(({ id }) => selected.nodes.has(id));
  drawDots(pen, pixelsOf(chosen.filter(isPlace)), size * 0.72, paint.card, paint.accent, 2.5);
  drawDots(pen, pixelsOf(chosen.filter((it) => !isPlace(it))), isRough ? 2 : 5.5, paint.accent);
  drawBays(pen, size);
  drawFittings(pen, nodes, ways);
  for (const node of nodes.filter(isPlace)) {
    drawPlace(pen, node, toScreen(pointOf(node)), size);
  }
  drawNames(pen, nodes.filter(isPlace), size);
  return ways.length;
}

/** @param {DraftNode[]} nodes */
function pixelsOf(nodes) {
  return nodes.map((node) => toScreen(pointOf(node)));
}

/** @param {Pen} pen */
function drawGrid(pen) {
  const step = 5 * gridStep();
  const { left, right, bottom, top } = sight();
  pen.fillStyle = paint.grid;
  for (let x = Math.ceil(left / step) * step; x < right; x += step) {
    pen.fillRect(Math.round(toScreen([x, 0])[0]), 0, 1, lens.height);
  }
  for (let y = Math.ceil(bottom / step) * step; y < top; y += step) {
    pen.fillRect(0, Math.round(toScreen([0, y])[1]), lens.width, 1);
  }
}

/** @type {(pen: Pen, nodes: DraftNode[], ways: Way[], colour: string, width: number) => void} */
function drawHalo(pen, nodes, ways, colour, width) {
  /** @type {Point[][]} */
  const dots = pixelsOf(nodes).map(([x, y]) => [
    [x, y],
    [x + 0.01, y],
  ]);
  drawLines(pen, [...dots, ...ways.map(({ line }) => line.map(toScreen))], width, colour);
}

/** @type {(pairs: string[][]) => Set<string>} */
function keysOf(pairs) {
  return new Set(pairs.flatMap(([a, b]) => [`${a}\n${b}`, `${b}\n${a}`]));
}

/** @type {(pen: Pen, nodes: DraftNode[], ways: Way[]) => void} */
function drawZones(pen, nodes, ways) {
  for (const zone of editor.draft.layout.zones ?? []) {
    const [ids, keys] = [new Set(zone.nodes), keysOf(zone.lanes ?? [])];
    const own = ways.filter(
      ({ key, lane }) => keys.has(key) || (ids.has(lane.from) && ids.has(lane.to)),
    );
    const inside = nodes.filter(({ id }) => ids.has(id));
    drawHalo(pen, inside, own, `${ZONE_COLOUR}30`, 5 * laneWidth() + 6);
    const at = inside.length ? pointOf(inside[0]) : own[0]?.line[0];
    if (at && lens.scale > 3) {
      setFont(pen, 11, 600);
      drawText(pen, `${zone.id}`, [toScreen(at)[0], toScreen(at)[1] - 28], ZONE_COLOUR);
    }
  }
}

/** @type {(pen: Pen, nodes: DraftNode[], ways: Way[], size: number, isRough: boolean) => void} */
function drawProblems(pen, nodes, ways, size, isRough) {
  for (const [severity, colour] of [
    ["warning", WARNING_COLOUR],
    ["fault", paint.alarm],
  ]) {
    const own = editor.problems.filter((problem) => problem.severity === severity);
    const ids = new Set(own.flatMap((problem) => problem.nodes));
    const keys = keysOf(own.flatMap((problem) => problem.lanes));
    const marked = nodes.filter(({ id }) => ids.has(id));
    const lanes = keys.size ? ways.filter(({ key }) => keys.has(key)) : [];
    drawHalo(pen, [], lanes, `${colour}70`, isRough ? 4 : 2 * laneWidth() + 9);
    drawDots(pen, pixelsOf(marked.filter(isPlace)), size * 0.9, `${colour}38`, colour);
    drawDots(pen, pixelsOf(marked.filter((it) => !isPlace(it))), isRough ? 3 : 9, `${colour}70`);
  }
}

/** Those that a run would add. @type {(pen: Pen, size: number) => void} */
function drawBays(pen, size) {
  const { nodes } = networkOf(editor.draft);
  for (const bay of editor.bays.nodes) {
    const lane = editor.bays.lanes.find(({ to }) => to === bay.id);
    const host = lane && nodes.get(lane.from);
    if (host && !nodes.has(bay.id) && levelOf(bay) === editor.level) {
      const [x, y] = toScreen(pointOf(bay));
      const line = courseOf(new Map([host, bay].map((node) => [node.id, node])), lane);
      drawLines(pen, [line.map(toScreen)], 2, WARNING_COLOUR, [3, 5]);
      pen.setLineDash([3, 4]);
      drawBox(pen, [x - size / 2, y - size / 2, size, size], size / 4, paint.card, WARNING_COLOUR);
      pen.setLineDash([]);
      setFont(pen, size * 0.6, 700);
      drawText(pen, "P", [x, y + 1], WARNING_COLOUR);
    }
  }
}

/** Doors, lifts and speed limits. @type {(pen: Pen, nodes: DraftNode[], ways: Way[]) => void} */
function drawFittings(pen, nodes, ways) {
  const stops = new Set(editor.draft.layout.lifts?.flatMap((lift) => lift.stops));
  for (const node of nodes.filter(({ id }) => stops.has(id))) {
    const [x, y] = toScreen(pointOf(node));
    drawPlate(pen, isPlace(node) ? [x + 16, y - 16] : [x, y], 22, LIFT_COLOUR, "lift");
  }
  setFont(pen, 10.5, 600);
  for (const { lane, line } of ways.filter(({ lane }) => lane.delay || lane.speed)) {
    const pixels = lengthOf(line) * lens.scale;
    const [x, y] = toScreen(alongLine(line, lengthOf(line) / 2).at);
    if (lane.delay) {
      drawPlate(pen, [x, y], pixels > 24 ? 18 : 7, "#475569", "door");
    }
    if (lane.speed && pixels > 90) {
      drawText(pen, `${Number(lane.speed.toFixed(2))} m/s`, [x, y - 17], paint.muted);
    }
  }
}

/** A name that would cover another is left out. @type {(pen: Pen, places: DraftNode[], size: number) => void} */
function drawNames(pen, places, size) {
  /** @type {import("../model/geometry.js").Box[]} */
  const taken = [];
  setFont(pen, 12, 600);
  const isNamed = (/** @type {DraftNode} */ it) =>
    it.label || it.capacity > 1 || !/^parking-\d+$/.test(it.id);
  for (const node of size < 10 ? [] : places.filter(isNamed)) {
    const text = `${node.label ?? node.id}${node.capacity > 1 ? ` ×${node.capacity}` : ""}`;
    const [x, top] = toScreen(pointOf(node));
    const [y, half] = [top + size / 2 + 11, pen.measureText(text).width / 2];
    const box = { left: x - half, right: x + half, bottom: y - 7, top: y + 7 };
    if (taken.length < MOST_LABELS && !taken.some((other) => overlap(other, box, 2))) {
      taken.push(box);
      drawText(pen, text, [x, y], paint.ink);
    }
  }
}
