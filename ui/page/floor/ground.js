// The parts of the floor that do not move: areas, lanes and nodes.

import { roundUp } from "../format.js";
import { paint } from "../theme.js";
import { drawBox, drawIcon, drawLines, drawText, setFont } from "./pen.js";
import { lengthOf, pointAlong } from "./polyline.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {{name: string, colour: string, points: Point[], reach: number}} Area */

const CLUSTER_COLOURS = ["#3b82f6", "#14b8a6", "#8b5cf6", "#65a30d", "#0ea5e9", "#d946ef"];
export const ZONE_COLOUR = "#db4f87";
const ADDED_COLOUR = "#d9930d";
export const LIFT_COLOUR = "#7c5cf0";

/** @type {(pen: Pen, scene: Scene) => void} */
export function drawBackdrop(pen, { camera, plan }) {
  for (const [level, { left, right, top, bottom }] of plan.plates) {
    const [x, y] = camera.toScreen([left, top]);
    const rect = [x, y, (right - left) * camera.scale, (top - bottom) * camera.scale];
    const isBare = !plan.floor.pictures.some((picture) => picture.level === level);
    drawBox(pen, rect, 10, isBare ? paint.card : "", paint.grid, 1);
  }
  if (plan.plates.size || plan.floor.pictures.length) {
    return;
  }
  const metres = roundUp(24 / camera.scale);
  const step = metres * camera.scale;
  const [x0, y0] = camera.toScreen([
    camera.x - (camera.x % metres),
    camera.y - (camera.y % metres),
  ]);
  pen.fillStyle = paint.grid;
  for (let x = x0 % step; x < camera.width; x += step) {
    for (let y = y0 % step; y < camera.height; y += step) {
      pen.fillRect(Math.round(x) - 1, Math.round(y) - 1, 2, 2);
    }
  }
}

/** Each cluster, once for every level that it is on. @type {(scene: Scene) => Area[]} */
export function clustersOf(scene) {
  /** @type {Map<string, Area>} */
  const areas = new Map();
  /** @type {Map<string, string>} */
  const colours = new Map();
  scene.plan.floor.nodes.forEach(({ cluster, level }, number) => {
    if (!cluster) {
      return;
    }
    const colour = colours.get(cluster) ?? CLUSTER_COLOURS[colours.size % CLUSTER_COLOURS.length];
    colours.set(cluster, colour);
    const point = scene.points[number];
    if (point) {
      const key = `${level} ${cluster}`;
      const area = areas.get(key) ?? {
        name: cluster,
        colour,
        points: [],
        reach: scene.station * 1.9,
      };
      areas.set(key, area);
      area.points.push(point);
    }
  });
  return [...areas.values()];
}

/** @type {(points: Point[]) => Point[]} */
function hull(points) {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (/** @type {Point[]} */ run) => {
    /** @type {Point[]} */
    const kept = [];
    for (const [x, y] of run) {
      while (kept.length > 1) {
        const [[ax, ay], [bx, by]] = kept.slice(-2);
        if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) {
          break;
        }
        kept.pop();
      }
      kept.push([x, y]);
    }
    return kept;
  };
  return [...half(sorted).slice(0, -1), ...half(sorted.toReversed())];
}

/** One outline around the points, so that a see-through fill is even.
 * @type {(pen: Pen, points: Point[], reach: number) => void} */
function traceAround(pen, points, reach) {
  const corners = hull(points);
  const outward = (/** @type {Point} */ a, /** @type {Point} */ b) =>
    Math.atan2(b[1] - a[1], b[0] - a[0]) - Math.PI / 2;
  const ring = corners.length > 1 ? corners.slice(0, -1) : corners;
  pen.beginPath();
  ring.forEach((corner, index) => {
    const from = outward(ring.at(index - 1) ?? corner, corner);
    const to = ring.length > 1 ? outward(corner, ring[(index + 1) % ring.length]) : from + 7;
    pen.arc(corner[0], corner[1], reach, from, to);
  });
  pen.closePath();
}

/** @type {(pen: Pen, scene: Scene, clusters: Area[]) => void} */
export function drawAreas(pen, scene, clusters) {
  pen.lineWidth = 1;
  for (const { points, colour, reach } of clusters) {
    traceAround(pen, points, reach);
    pen.fillStyle = `${colour}14`;
    pen.strokeStyle = `${colour}38`;
    pen.fill();
    pen.stroke();
  }
  for (const zone of scene.plan.floor.zones) {
    const lines = [...zone.lanes, ...zone.nodes.map((node) => [node, node])]
      .map(([a, b]) => scene.between(a, b))
      .filter((line) => line.length > 1)
      .map(([[x, y], ...rest]) => [/** @type {Point} */ ([x + 0.01, y]), ...rest]); // or a dot is lost
    drawLines(pen, lines, Math.max(scene.station * 2.1, scene.road * 1.6), `${ZONE_COLOUR}30`);
  }
}

/** @type {(scene: Scene, lane: number) => number} */
export function laneWidth(scene, lane) {
  return scene.road * (scene.plan.floor.lanes[lane].type === "passing" ? 2 : 1);
}

/** @type {(scene: Scene, wanted: (lane: FloorLane) => boolean) => Point[][]} */
function lanesWhere(scene, wanted) {
  return scene.lanes.flatMap((number) => {
    const line = wanted(scene.plan.floor.lanes[number]) && scene.line(number);
    return line ? [line] : [];
  });
}

/** @type {(pen: Pen, scene: Scene) => void} */
export function drawLanes(pen, scene) {
  const isAdded = (/** @type {FloorLane} */ { to }) => Boolean(scene.plan.floor.nodes[to].added);
  const narrow = lanesWhere(scene, (lane) => lane.type !== "passing" && !isAdded(lane));
  const wide = lanesWhere(scene, (lane) => lane.type === "passing" && !isAdded(lane));
  const isFine = scene.road < 1.5 && !scene.plan.isMesh; // and would fade away
  const colour = isFine ? `${paint["road-mark"]}99` : paint.road;
  drawLines(pen, narrow, scene.road, colour);
  drawLines(pen, wide, 2 * scene.road, colour);
  drawLines(pen, lanesWhere(scene, isAdded), 1.5, ADDED_COLOUR, [3, 4]);
}

/** Centre lines, arrows and doors. @type {(pen: Pen, scene: Scene) => void} */
export function drawMarkings(pen, scene) {
  const { road, camera } = scene;
  if (road >= 2.5) {
    const passing = lanesWhere(scene, (lane) => lane.type === "passing");
    drawLines(pen, passing, 1.2, paint.card, [road * 0.7, road * 0.9]);
  }
  /** @type {Point[][]} */
  const arrows = [];
  const size = Math.max(2.2, road * 0.3);
  for (const line of lanesWhere(scene, (lane) => lane.type === "one-way")) {
    const length = lengthOf(line);
    const count = length < 14 ? 0 : Math.max(1, Math.round(length / 70));
    for (let index = 0; index < Math.min(count, 2000); index++) {
      const [[x, y], direction] = pointAlong(line, ((index + 0.5) / count) * length);
      const [dx, dy] = [Math.cos(direction) * size, Math.sin(direction) * size];
      if (camera.sees([x, y])) {
        const [tailX, tailY] = [x - dx / 2, y - dy / 2];
        arrows.push([
          [tailX - dy, tailY + dx],
          [x + dx / 2, y + dy / 2],
          [tailX + dy, tailY - dx],
        ]);
      }
    }
  }
  drawLines(pen, arrows, 1.5, paint["road-mark"]);
  const doors = lanesWhere(scene, (lane) => lane.door).map((line) => {
    const [[x, y], direction] = pointAlong(line, lengthOf(line) / 2);
    const [dx, dy] = [Math.sin(direction) * (road + 3), -Math.cos(direction) * (road + 3)];
    return /** @type {Point[]} */ ([
      [x - dx, y - dy],
      [x + dx, y + dy],
    ]);
  });
  drawLines(pen, doors, Math.max(1.5, road / 3), paint.muted);
}

/** @type {(pen: Pen, scene: Scene) => void} */
export function drawNodes(pen, scene) {
  const { kinds } = scene.plan;
  /** @type {Record<string, [string, string]>} */
  const looks = {
    station: ["", paint.muted],
    depot: ["depot", paint.ink],
    parking: ["park", paint.faint],
    charger: ["bolt", paint.good],
    lift: ["lift", LIFT_COLOUR],
  };
  const isRoomy = scene.road >= 7;
  // An added bay can be too near its station to be drawn apart. The station then shows.
  const isParking = (/** @type {number} */ node) => Number(kinds[node] === "parking");
  for (const node of scene.nodes.toSorted((a, b) => isParking(b) - isParking(a))) {
    const at = /** @type {Point} */ (scene.points[node]);
    const pad = scene.pad(node);
    if (scene.plan.floor.nodes[node].added) {
      const side = Math.max(7, scene.station * 1.2);
      pen.setLineDash([3, 3]);
      const outline = [at[0] - side / 2, at[1] - side / 2, side, side];
      drawBox(pen, outline, side / 5, `${ADDED_COLOUR}24`, ADDED_COLOUR, 1.25);
      pen.setLineDash([]);
      continue;
    }
    if (kinds[node] === "junction") {
      if (isRoomy) {
        drawBox(pen, [at[0] - 1.75, at[1] - 1.75, 3.5, 3.5], 2, paint["road-mark"]);
      }
      continue;
    }
    const [icon, colour] = looks[kinds[node]];
    const side = Math.min(pad[2], pad[3]);
    const radius = kinds[node] === "station" ? scene.station / 2 : scene.station / 3.5;
    drawBox(
      pen,
      pad,
      Math.min(radius, side / 2),
      paint.card,
      colour,
      Math.min(2, Math.max(1, scene.station / 9)),
    );
    const glyph = scene.glyphOn(node);
    const slots = kinds[node] === "parking" && scene.grid(node)[0] > 1 ? scene.plan.room(node) : 0;
    for (let slot = 0; slot < slots; slot++) {
      const [x, y] = scene.slot(node, slot);
      const bay = [at[0] + x - glyph * 0.42, at[1] + y - glyph * 0.54, glyph * 0.84, glyph * 1.08];
      drawBox(pen, bay, glyph / 6, paint.grid);
      drawIcon(pen, icon, [at[0] + x, at[1] + y], glyph * 0.6, colour);
    }
    if (icon && !slots && side >= 9) {
      drawIcon(pen, icon, at, Math.min(side * 0.7, scene.glyph * 0.85), colour);
    }
  }
}

/** Returns the rectangle that it covers. @type {(pen: Pen, scene: Scene) => import("./scene.js").Rect} */
export function drawScale(pen, { camera }) {
  const metres = roundUp(48 / camera.scale);
  const width = metres * camera.scale;
  const [right, y] = [camera.width - 14, camera.height - 12];
  /** @type {Point[]} */
  const bar = [
    [right - width, y - 4],
    [right - width, y],
    [right, y],
    [right, y - 4],
  ];
  drawLines(pen, [bar], 1.25, paint.muted);
  setFont(pen, 11);
  const words = metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`;
  drawText(pen, words, [right - width / 2, y - 9], paint.muted);
  return [right - width - 4, y - 18, width + 8, 24];
}
