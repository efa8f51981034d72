// A draft's layout, indexed for drawing and for finding what lies under the pointer.

import { apart, boxAround, nearestOn, overlap } from "./geometry.js";

/** @param {{from: string, to: string}} lane */
export function keyOf({ from, to }) {
  return `${from}\n${to}`;
}

/** @type {(node: DraftNode) => Point} */
export function pointOf({ x, y }) {
  return [x, y];
}

/** @param {{level?: number}} part a node or a picture */
export function levelOf({ level }) {
  return level ?? 0;
}

/** @param {DraftNode} node */
export function isPlace({ kind }) {
  return (kind ?? "junction") !== "junction";
}

/** Empty if an end is unknown. @type {(nodes: Map<string, DraftNode>, lane: DraftLane) => Point[]} */
export function courseOf(nodes, lane) {
  const [a, b] = [nodes.get(lane.from), nodes.get(lane.to)];
  return a && b ? [pointOf(a), ...(lane.path ?? []), pointOf(b)] : [];
}

/** @typedef {{lane: DraftLane, key: string, line: Point[], box: import("./geometry.js").Box}} Way */

export class Network {
  /** @type {Map<number, {nodes: DraftNode[], ways: Way[]}>} */
  #levels = new Map();

  /** @param {DraftLayout} layout */
  constructor(layout) {
    this.layout = layout;
    this.nodes = new Map(layout.nodes.map((node) => [node.id, node]));
  }

  /** A ramp lies on both its levels. @param {number} level */
  on(level) {
    let found = this.#levels.get(level);
    if (!found) {
      const nodes = this.layout.nodes.filter((node) => levelOf(node) === level);
      const here = new Set(nodes.map(({ id }) => id));
      const ways = [];
      for (const lane of this.layout.lanes) {
        const line = here.has(lane.from) || here.has(lane.to) ? courseOf(this.nodes, lane) : [];
        if (line.length) {
          ways.push({ lane, key: keyOf(lane), line, box: boxAround(line) });
        }
      }
      found = { nodes, ways };
      this.#levels.set(level, found);
    }
    return found;
  }

  /** @type {(level: number, at: Point, reach: number, except?: Set<string>) => DraftNode | undefined} */
  nodeNear(level, at, reach, except) {
    let [best, least] = [/** @type {DraftNode | undefined} */ (undefined), reach];
    for (const node of this.on(level).nodes) {
      const gap = Math.abs(node.x - at[0]) > least ? Infinity : apart(pointOf(node), at);
      if (gap <= least && !except?.has(node.id)) {
        [best, least] = [node, gap];
      }
    }
    return best;
  }

  /** Lanes that end at a node in `except` are passed over.
   * @type {(level: number, at: Point, reach: number, except?: Set<string>) => Way | undefined} */
  wayNear(level, at, reach, except) {
    const around = boxAround([at]);
    let [best, least] = [/** @type {Way | undefined} */ (undefined), reach];
    for (const way of this.on(level).ways) {
      const { lane, box, line } = way;
      if (overlap(box, around, least) && !except?.has(lane.from) && !except?.has(lane.to)) {
        const { gap } = nearestOn(line, at);
        [best, least] = gap <= least ? [way, gap] : [best, least];
      }
    }
    return best;
  }
}

/** Only the latest is kept, since undo holds on to many layouts. */
let latest = new Network({ nodes: [], lanes: [] });

/** @param {Draft} draft */
export function networkOf({ layout }) {
  latest = latest.layout === layout ? latest : new Network(layout);
  return latest;
}

/** Lowest first. @type {(draft: Draft, also: number) => number[]} */
export function levelsOf({ layout, floor_plan }, also) {
  const levels = [...layout.nodes, ...(floor_plan ?? [])].map(levelOf);
  return [...new Set([also, ...levels])].sort((a, b) => a - b);
}
