// Places names where they touch nothing else. One that finds no room waits for a closer zoom.

import { paint } from "../theme.js";
import { laneWidth } from "./ground.js";
import { drawText, setFont } from "./pen.js";
import { boxAround } from "./plan.js";
import { lengthOf, pointAlong } from "./polyline.js";

/** @typedef {import("./scene.js").Rect} Rect */
/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./pen.js").Pen} Pen */

const CELL = 48;
const LONGEST_NAME = 28;
const MOST_NAMED_PARKING = 6;
const MOST_TRIED = 1500;
const BY_RANK = ["depot", "lift", "charger", "station", "parking", "junction"];

/** Rectangles, filed by the cells of a grid. */
export class Taken {
  /** @type {Map<number, Rect[]>} */
  #cells = new Map();

  /** @param {Rect} rect */
  *#keys([x, y, width, height]) {
    for (let column = Math.floor(x / CELL); column * CELL <= x + width; column++) {
      for (let row = Math.floor(y / CELL); row * CELL <= y + height; row++) {
        yield column * 4096 + row;
      }
    }
  }

  /** @param {Rect} rect */
  add(rect) {
    for (const key of this.#keys(rect)) {
      const cell = this.#cells.get(key) ?? [];
      this.#cells.set(key, cell);
      cell.push(rect);
    }
  }

  /** @param {Rect} rect */
  touches(rect) {
    const [x, y, width, height] = rect;
    const overlaps = (/** @type {Rect} */ [a, b, wide, tall]) =>
      a < x + width && x < a + wide && b < y + height && y < b + tall;
    for (const key of this.#keys(rect)) {
      if (this.#cells.get(key)?.some(overlaps)) {
        return true;
      }
    }
    return false;
  }
}

/** Where a label may go beside a box, best first. @type {(box: Rect, size: Point) => Rect[]} */
export function around([x, y, wide, tall], [width, height]) {
  const [middle, centre] = [x + (wide - width) / 2, y + (tall - height) / 2];
  const [below, above, right, left] = [y + tall + 2, y - height - 2, x + wide + 3, x - width - 3];
  const spots = [
    [middle, below],
    [right, centre + 3],
    [left, centre],
    [middle, above],
    [x + wide - width, below],
    [x, below],
    [x + wide - width - 8, above],
    [right - 3, below - 3],
    [left + 3, below - 3],
    [left + 3, above + 3],
  ];
  return spots.map(([a, b]) => [a, b, width, height]);
}

/** @param {string} name */
export function shortened(name) {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}

/** @param {Scene} scene */
function lanesTaken(scene) {
  const taken = new Taken();
  for (const lane of scene.lanes.length > 4000 || scene.plan.isMesh ? [] : scene.lanes) {
    const line = /** @type {Point[]} */ (scene.line(lane));
    const length = lengthOf(line);
    const width = laneWidth(scene, lane);
    const steps = Math.min(2000, Math.ceil(length / 10)) || 1;
    for (let step = 0; step <= steps; step++) {
      const [[x, y]] = pointAlong(line, (length * step) / steps);
      if (scene.camera.sees([x, y])) {
        taken.add([x - width / 2, y - width / 2, width, width]);
      }
    }
  }
  return taken;
}

/**
 * @param {Pen} pen
 * @param {Scene} scene
 * @param {import("./ground.js").Area[]} clusters
 * @param {Rect[]} covered by controls
 * @returns {{taken: Taken, labels: Rect[]}}
 */
export function drawLabels(pen, scene, clusters, covered) {
  const { plan, camera } = scene;
  const [taken, lanes] = [new Taken(), lanesTaken(scene)];
  /** @type {Rect[]} */
  const labels = [];
  for (const rect of covered) {
    taken.add(rect);
  }
  const signs = scene.nodes.filter((node) => plan.kinds[node] !== "junction");
  for (const node of signs) {
    taken.add(scene.pad(node));
    if (plan.kinds[node] !== "parking" && plan.kinds[node] !== "charger") {
      const [x, y] = scene.badge(node);
      taken.add([x - 7, y - 7, 14, 13]);
    }
  }
  /** @type {(text: string, spots: (size: Point) => Rect[], colour: string, overLanes: boolean) => void} */
  const write = (text, spots, colour, overLanes) => {
    const name = shortened(text);
    const free = spots([pen.measureText(name).width + 4, 14]).filter(
      (rect) => camera.holds(rect) && !taken.touches(rect),
    );
    const rect = free.find((spot) => !lanes.touches(spot)) ?? (overLanes ? free[0] : undefined);
    if (rect) {
      taken.add(rect);
      labels.push(rect);
      drawText(pen, name, [rect[0] + rect[2] / 2, rect[1] + rect[3] / 2], colour);
    }
  };

  const heading = scene.station >= 6 ? 12 : 10.5;
  setFont(pen, heading, 650);
  for (const [level, { left, top }] of plan.plates) {
    const [[x, y], name] = [camera.toScreen([left, top]), plan.levelName(level)];
    const width = pen.measureText(name).width;
    taken.add([x + 7, y + 3, width, 14]);
    drawText(pen, name, [x + 7 + width / 2, y + heading - 1], paint.ink);
  }
  const isClose = plan.spacing * camera.scale > 150 || plan.floor.nodes.length <= 12;
  const named = (isClose ? scene.nodes : signs)
    .toSorted((a, b) => BY_RANK.indexOf(plan.kinds[a]) - BY_RANK.indexOf(plan.kinds[b]))
    .slice(0, MOST_TRIED);
  const count = (/** @type {string} */ kind) =>
    signs.filter((node) => plan.kinds[node] === kind).length;
  // Where signs are tiny, a few names among hundreds would only be litter.
  const isCrowded = scene.station < 9 && (signs.length > 60 || count("station") > 16);
  const parking = count("parking");
  const halls = signs.filter((node) => plan.room(node) > 1).length;
  for (const node of named) {
    const [kind, { id, label }] = [plan.kinds[node], plan.floor.nodes[node]];
    const isMain = kind === "depot" || (kind === "station" && plan.room(node) > 1 && halls <= 12);
    if (
      isMain ||
      !(isCrowded || (kind === "parking" && parking > MOST_NAMED_PARKING && !isClose))
    ) {
      setFont(pen, scene.glyph > 23 ? 12 : 10.5, kind === "depot" ? 650 : 500);
      const colour = kind === "depot" ? paint.ink : kind === "station" ? paint.muted : paint.faint;
      const text = label ?? (kind === "lift" ? plan.lifts.get(node) : null) ?? id;
      // Clear of a vehicle that stands there, too.
      const [x, y, wide, tall] = scene.pad(node);
      const spare = Math.max(0, (scene.glyph * 0.95 - Math.min(wide, tall)) / 2);
      const box = /** @type {Rect} */ ([x - spare, y - spare, wide + 2 * spare, tall + 2 * spare]);
      const spots = (/** @type {Point} */ size) => [
        ...around(box, size),
        ...around([x, y, wide, tall], size),
      ];
      write(text, spots, colour, isMain || (kind === "station" && plan.stations <= 16));
    }
  }
  setFont(pen, 11, 700);
  for (const { name, colour, points, reach } of isCrowded && clusters.length > 16 ? [] : clusters) {
    const { left, right, bottom, top } = boxAround(points);
    /** @type {Rect} */
    const box = [left - reach, bottom - reach, right - left + 2 * reach, top - bottom + 2 * reach];
    /** @type {(size: Point) => Rect[]} */
    const spots = ([width, height]) => [
      [(left + right - width) / 2, box[1] + 4, width, height],
      [(left + right - width) / 2, box[1] + box[3] - height - 3, width, height],
      ...around(box, [width, height]),
    ];
    write(name.toUpperCase(), spots, colour, false);
  }
  return { taken, labels };
}
