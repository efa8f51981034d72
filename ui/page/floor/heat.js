// The heat maps: time lost waiting for each place, and passages of each lane.

import { counted, span } from "../format.js";
import { laneWidth } from "./ground.js";
import { drawLines } from "./pen.js";

/** @typedef {import("./pen.js").Pen} Pen */
/** @typedef {import("./scene.js").Scene} Scene */

const SHADES = 12;
const MOST_GLOWS = 300;
/** @type {Record<string, number[][]>} */
const RAMPS = {
  blocked: [
    [251, 191, 36],
    [229, 56, 59],
  ],
  traffic: [
    [186, 200, 250],
    [109, 40, 217],
  ],
  // More is lighter on a dark floor.
  "dark traffic": [
    [62, 66, 150],
    [226, 190, 255],
  ],
};

/** @type {(overlay: string, share: number, alpha?: number) => string} */
export function shade(overlay, share, alpha = 1) {
  const [low, high] =
    RAMPS[`${document.documentElement.dataset.theme} ${overlay}`] ?? RAMPS[overlay];
  const parts = low.map((value, index) => Math.round(value + share * (high[index] - value)));
  return `rgb(${parts.join(" ")} / ${alpha})`;
}

/**
 * The value that gets the strongest colour, which two runs share. A few seconds never get it.
 * @type {(overlay: string, runs: Run[]) => {most: number, words: string}}
 */
export function heatRange(overlay, runs) {
  const all = runs.flatMap((run) => (run.figures ? [run.figures] : []));
  if (overlay === "traffic") {
    const most = all.flatMap(({ traffic }) => traffic).reduce((a, [, b]) => Math.max(a, b), 1);
    return { most, words: counted(most, "passage") };
  }
  const worst = all.map(({ blocked, period }) =>
    Math.max(blocked[0]?.[1] ?? 0, (period[1] - period[0]) / 20),
  );
  const most = Math.max(60, ...worst);
  return { most, words: `${span(most)} lost` };
}

/** @type {(pen: Pen, scene: Scene, figures: Figures, most: number) => void} */
export function drawTraffic(pen, scene, figures, most) {
  /** @type {Point[][][]} */
  const byShade = Array.from({ length: SHADES + 1 }, () => []);
  for (const [lane, passages] of figures.traffic) {
    const line = scene.line(lane);
    if (line) {
      byShade[Math.round((SHADES * passages) / most)].push(line);
    }
  }
  byShade.forEach((lines, step) => {
    const width = Math.max(2, scene.road) * (0.7 + (0.9 * step) / SHADES);
    drawLines(pen, lines, width, shade("traffic", step / SHADES));
  });
}

/** @type {(pen: Pen, scene: Scene, figures: Figures, most: number) => void} */
export function drawBlocked(pen, scene, figures, most) {
  for (const [name, seconds] of figures.blocked.slice(0, MOST_GLOWS).toReversed()) {
    const place = scene.plan.places.get(name);
    const share = seconds / most;
    const strength = Math.sqrt(share);
    if (!place || share < 0.02) {
      continue;
    }
    for (const lane of place.lanes) {
      const line = scene.line(lane);
      if (line) {
        const width = laneWidth(scene, lane);
        drawLines(
          pen,
          [line],
          width + scene.glyph * strength,
          shade("blocked", share, 0.16 * strength),
        );
        drawLines(pen, [line], width, shade("blocked", share, 0.75 * strength));
      }
    }
    for (const node of place.nodes) {
      const point = scene.points[node];
      if (point && scene.camera.sees(point, 100)) {
        const [x, y] = point;
        const radius = scene.pad(node)[2] / 2 + scene.glyph * (0.4 + 0.9 * strength);
        const glow = pen.createRadialGradient(x, y, 0, x, y, radius);
        glow.addColorStop(0, shade("blocked", share, 0.9 * strength));
        glow.addColorStop(0.55, shade("blocked", share, 0.4 * strength));
        glow.addColorStop(1, shade("blocked", share / 2, 0));
        pen.fillStyle = glow;
        pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      }
    }
  }
}
