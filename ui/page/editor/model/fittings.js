// What is added to a floor as a whole: a passing bay, a lift, a zone, a copy, a bay that is kept.

import { Drafting } from "./drafting.js";
import { alongLine, lengthOf, nearestOn, tidy } from "./geometry.js";
import { keyOf, levelOf, pointOf } from "./network.js";
import { freeName, withValue, withValues } from "./references.js";

const SHORTEST_BAY = 4;

/** Of the longest vehicle, with the gap that it keeps. @param {Draft} draft */
export function vehicleRoom({ fleet }) {
  return Math.max(1, ...(fleet ?? []).map((it) => (it.length ?? 1) + (it.gap ?? 0)));
}

/** The metres along a lane at which a bay around `at` starts and ends. It leaves no stub that is
 * too short for a vehicle. @type {(draft: Draft, line: Point[], at: Point) => [number, number]} */
export function bayOn(draft, line, at) {
  const [room, whole] = [vehicleRoom(draft), lengthOf(line)];
  const size = Math.max(SHORTEST_BAY, 2 * room);
  const start = Math.max(0, Math.min(whole - size, nearestOn(line, at).along - size / 2));
  return [start < room ? 0 : start, start + size > whole - room ? whole : start + size];
}

/** A short stretch on which two vehicles pass, and its key.
 * @type {(draft: Draft, lane: DraftLane, at: Point) => [Draft, string]} */
export function withPassingBay(draft, lane, at) {
  const work = new Drafting(draft);
  const line = work.course(lane);
  const [start, end] = bayOn(draft, line, at).map((metres) => alongLine(line, metres).at);
  const from = work.split(lane, start);
  const rest = work.lanes.find((it) => it.from === from && it.to === lane.to) ?? lane;
  const key = keyOf({ from, to: work.split(rest, end) });
  work.lanes = work.lanes.map((it) => (keyOf(it) === key ? { ...it, type: "passing" } : it));
  return [work.done(), key];
}

/** @type {(draft: Draft, key: "lifts" | "zones", stem: string, entry: Entry) => Draft} */
export function withPart(draft, key, stem, entry) {
  const parts = draft.layout[key] ?? [];
  const id = freeName(stem, (name) => parts.some((part) => part.id === name));
  return withValue(draft, ["layout", key, parts.length], { id, ...entry });
}

/** A lift at a node, with a stop at the same place on each of `levels`.
 * @type {(work: Drafting, id: string, levels: number[]) => Draft} */
export function withLift(work, id, levels) {
  const node = work.node(id);
  const stops = levels.map((level) => {
    const there = [...work.nodes.values()].find(
      (it) => levelOf(it) === level && Math.hypot(it.x - node.x, it.y - node.y) < 0.25,
    );
    return there?.id ?? work.addNode(pointOf(node), level, { id: work.freeName("landing") });
  });
  return withPart(work.done(), "lifts", "lift", { stops, level_time: "8s", door_time: "5s" });
}

/** The bays that a run would add become the draft's own. @type {(draft: Draft, bays: DraftLayout) => Draft} */
export function withBays(draft, bays) {
  const work = new Drafting(draft);
  for (const node of bays.nodes.filter(({ id }) => !work.nodes.has(id))) {
    work.nodes.set(node.id, withValues(node, { added: undefined }));
    work.lanes.push(...bays.lanes.filter(({ to }) => to === node.id));
  }
  return work.done();
}

/** The selected nodes, with the ends of the selected lanes. @type {(draft: Draft, selected: Selected) => Set<string>} */
export function nodesOf({ layout }, { nodes, lanes }) {
  const chosen = lanes.size ? layout.lanes.filter((lane) => lanes.has(keyOf(lane))) : [];
  const ids = new Set([...nodes, ...chosen.flatMap(({ from, to }) => [from, to])]);
  return new Set(layout.nodes.map(({ id }) => id).filter((id) => ids.has(id)));
}

/** What is selected, as a layout of its own. @type {(draft: Draft, selected: Selected) => DraftLayout} */
export function copyOf(draft, selected) {
  const ids = nodesOf(draft, selected);
  return {
    nodes: draft.layout.nodes.filter(({ id }) => ids.has(id)),
    lanes: draft.layout.lanes.filter(({ from, to }) => ids.has(from) && ids.has(to)),
  };
}

/** A name that is taken gets the next free number.
 * @type {(draft: Draft, copy: DraftLayout, shift: Point, level: number) => [Draft, Selected]} */
export function withCopy(draft, copy, [dx, dy], level) {
  const work = new Drafting(draft);
  const lowest = copy.nodes.reduce((least, node) => Math.min(least, levelOf(node)), Infinity);
  const [names, numbers] = [new Map(), new Map()];
  for (const node of copy.nodes) {
    const stem = node.id.replace(/-\d+$/, "");
    let id = node.id;
    while (work.nodes.has(id)) {
      numbers.set(stem, (numbers.get(stem) ?? 0) + 1);
      id = `${stem}-${numbers.get(stem)}`;
    }
    const more = withValues(node, { id, x: undefined, y: undefined, level: undefined });
    names.set(
      node.id,
      work.addNode([node.x + dx, node.y + dy], level + levelOf(node) - lowest, more),
    );
  }
  const lanes = copy.lanes.map((lane) => {
    const path = lane.path?.map(([x, y]) => [tidy(x + dx), tidy(y + dy)]);
    return withValues(lane, { from: names.get(lane.from), to: names.get(lane.to), path });
  });
  work.lanes = work.lanes.concat(lanes);
  return [work.done(), { nodes: new Set(names.values()), lanes: new Set(lanes.map(keyOf)) }];
}
