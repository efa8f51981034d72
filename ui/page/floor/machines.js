// The state of each machine and supplied line, as a sign beside its node.

import { MACHINE_LOOKS } from "../machine-states.js";
import { paint } from "../theme.js";
import { drawBox, drawIcon } from "./pen.js";

const MOST_SIGNS = 4; // on one node

/** @type {(pen: import("./pen.js").Pen, scene: import("./scene.js").Scene, frame: Frame) => void} */
export function drawMachines(pen, scene, { factory }) {
  const plant = scene.plan.floor.factory;
  if (!plant || !factory) {
    return;
  }
  /** @type {Map<number, string[]>} */
  const states = new Map();
  /** @type {(node: number, more: string[]) => void} */
  const add = (node, more) => states.set(node, [...(states.get(node) ?? []), ...more]);
  plant.cells.forEach(({ node }, at) => {
    add(
      node,
      factory.cells[at].machines.map(({ state }) => state),
    );
  });
  plant.lines.forEach(({ node }, at) => {
    add(node, [factory.lines[at].state]);
  });
  const size = scene.station >= 14 ? 17 : scene.station >= 8 ? 14 : 11;
  for (const [node, own] of states) {
    const point = scene.points[node];
    if (point && scene.camera.sees(point, 60)) {
      const [left, top] = scene.pad(node);
      const shown = own.length > MOST_SIGNS ? [...new Set(own)] : own;
      shown.forEach((state, at) => {
        const { colour, icon } = MACHINE_LOOKS[state];
        const [x, y] = [left - 3 - (shown.length - 1 - at) * size, top - 3];
        drawBox(pen, [x - size / 2, y - size / 2, size, size], size / 4, colour, paint.card);
        drawIcon(pen, icon, [x, y], size * 0.7, "#fff");
      });
    }
  }
}
