// The changes to a layout. Each keeps lengths, doors, zones, lifts and closures true to the lanes.

import { apart, crossings, lengthOf, nearestOn, tidy } from "./geometry.js";
import { courseOf, isPlace, keyOf, levelOf, pointOf } from "./network.js";
import { freeName, NODE_KEYS, withNames, withValues } from "./references.js";

/** Points nearer to each other than this are one, in metres. */
const SAME_SPOT = 0.02;

/** @type {(ends: string[], lane: {from: string, to: string}) => boolean} */
function joins(ends, { from, to }) {
  return ends.includes(from) && ends.includes(to);
}

/** Several changes to a draft that make one step. `done` gives the new draft. */
export class Drafting {
  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.nodes = new Map(draft.layout.nodes.map((node) => [node.id, node]));
    this.lanes = [...draft.layout.lanes];
  }

  /** @returns {Draft} */
  done() {
    const layout = { ...this.draft.layout, nodes: [...this.nodes.values()], lanes: this.lanes };
    return { ...this.draft, layout };
  }

  /** @param {string} id */
  node(id) {
    return /** @type {DraftNode} */ (this.nodes.get(id));
  }

  /** @param {DraftLane} lane */
  course(lane) {
    return courseOf(this.nodes, lane);
  }

  /** @param {string} id */
  lanesAt(id) {
    return this.lanes.filter(({ from, to }) => from === id || to === id);
  }

  /** @param {string} stem */
  freeName(stem) {
    return freeName(stem, (name) => this.nodes.has(name));
  }

  /** @type {(at: Point, level: number, more?: Entry) => string} */
  addNode([x, y], level, more = {}) {
    const id = more.id ?? this.freeName(more.kind ?? "j");
    const place = { id, x: tidy(x), y: tidy(y), level: level || undefined };
    this.nodes.set(id, withValues(place, { ...more, id }));
    return id;
  }

  /** Nothing is added where a lane is already. @type {(from: string, to: string, type?: string) => void} */
  addLane(from, to, type = "single") {
    const isAgainst = (/** @type {DraftLane} */ it) => it.type === "one-way" && it.to === from;
    const others = this.lanes.filter((lane) => joins([from, to], lane));
    if (from !== to && others.every((lane) => type === "one-way" && isAgainst(lane))) {
      this.lanes.push(withValues({ from, to }, { type: type === "single" ? undefined : type }));
    }
  }

  /** The node at a spot: the one that is there, or a new one, which splits a lane that it lies on.
   * @type {(spot: Spot, level: number) => string} */
  nodeAt({ at, node, lane }, level) {
    const own = lane && this.lanes.find((it) => keyOf(it) === keyOf(lane));
    return node?.id ?? (own ? this.split(own, at) : this.addNode(at, level));
  }

  /** A straight lane, with a junction wherever it meets another lane or passes over a node.
   * @type {(from: string, to: string, type: string) => void} */
  drawLane(from, to, type) {
    const [a, b] = [this.node(from), this.node(to)];
    const line = [pointOf(a), pointOf(b)];
    const isHere = (/** @type {string} */ id) =>
      levelOf(a) === levelOf(b) && this.nodes.has(id) && levelOf(this.node(id)) === levelOf(a);
    const here = () => this.lanes.filter((lane) => isHere(lane.from) && isHere(lane.to));
    for (const at of here().flatMap((lane) => crossings(line[0], line[1], this.course(lane)))) {
      const lane = here().find((it) => nearestOn(this.course(it), at).gap < SAME_SPOT);
      if (lane && line.every((end) => apart(end, at) > SAME_SPOT)) {
        this.split(lane, at);
      }
    }
    const passed = [...this.nodes.values()]
      .filter(({ id }) => id !== from && id !== to && isHere(id))
      .map((node) => ({ id: node.id, ...nearestOn(line, pointOf(node)) }))
      .filter(({ gap }) => gap < SAME_SPOT)
      .sort((one, other) => one.along - other.along);
    [...passed.map(({ id }) => id), to].reduce((previous, next) => {
      this.addLane(previous, next, type);
      return next;
    }, from);
  }

  /** The node at the lane's nearest point. A lane that runs back beside it is split too.
   * @type {(lane: DraftLane, point: Point) => string} */
  split(lane, point) {
    const { at } = nearestOn(this.course(lane), point);
    const end = [lane.from, lane.to].find((id) => apart(pointOf(this.node(id)), at) < SAME_SPOT);
    if (end !== undefined) {
      return end;
    }
    const id = this.addNode(at, levelOf(this.node(lane.from)));
    const isCut = (/** @type {DraftLane} */ it) =>
      joins([lane.from, lane.to], it) && nearestOn(this.course(it), at).gap < SAME_SPOT;
    this.lanes = this.lanes.flatMap((it) => (isCut(it) ? this.#halves(it, at, id) : [it]));
    this.#replaceEnds((ends) => (joins(ends, lane) ? ends.map((end) => [end, id]) : [ends]));
    this.#change("zones", (zone) =>
      joins(zone.nodes ?? [], lane) ? { ...zone, nodes: [...zone.nodes, id] } : zone,
    );
    return id;
  }

  /** @type {(lane: DraftLane, at: Point, id: string) => DraftLane[]} */
  #halves(lane, at, id) {
    const line = this.course(lane);
    const { piece, along } = nearestOn(line, at);
    const share = along / lengthOf(line);
    /** @type {(ends: Entry, part: number, path: Point[], hasDoor: boolean) => DraftLane} */
    const half = (ends, part, path, hasDoor) =>
      withValues(lane, {
        ...ends,
        length: lane.length && Math.round(lane.length * part * 1e6) / 1e6,
        path: path.length ? path : undefined,
        delay: hasDoor ? lane.delay : undefined,
      });
    const bends = (/** @type {Point[]} */ some) => some.filter((it) => apart(it, at) > SAME_SPOT);
    return [
      half({ to: id }, share, bends(line.slice(1, piece + 1)), share >= 0.5),
      half({ from: id }, 1 - share, bends(line.slice(piece + 1, -1)), share < 0.5),
    ];
  }

  /** A stated length grows and shrinks with the drawing. @type {(ids: Set<string>, to: (at: Point) => Point) => void} */
  move(ids, to) {
    const before = new Map(this.nodes);
    const moved = (/** @type {Point} */ at) => /** @type {Point} */ (to(at).map(tidy));
    for (const id of ids) {
      const [x, y] = moved(pointOf(this.node(id)));
      this.nodes.set(id, { ...this.node(id), x, y });
    }
    this.lanes = this.lanes.map((lane) => {
      const ends = Number(ids.has(lane.from)) + Number(ids.has(lane.to));
      const path = ends === 2 ? lane.path?.map(moved) : lane.path;
      return ends ? this.#stretched(withValues(lane, { path }), courseOf(before, lane)) : lane;
    });
  }

  /** @type {(lane: DraftLane, path: Point[]) => void} */
  bend(lane, path) {
    const bent = withValues(lane, { path: path.length ? path : undefined });
    this.lanes[this.lanes.indexOf(lane)] = this.#stretched(bent, this.course(lane));
  }

  /** @type {(lane: DraftLane, before: Point[]) => DraftLane} */
  #stretched(lane, before) {
    const [was, is] = [lengthOf(before), lengthOf(this.course(lane))];
    if (lane.length === undefined || Math.abs(is - was) < 1e-9) {
      return lane;
    }
    const isAsDrawn = !was || Math.abs(lane.length - was) < 0.002;
    return withValues(lane, { length: isAsDrawn ? undefined : tidy((lane.length * is) / was) });
  }

  /** Everything that named the node follows. @type {(id: string, name: string) => void} */
  rename(id, name) {
    const draft = withNames(this.done(), NODE_KEYS, (it) => (it === id ? name : it));
    const nodes = [...this.nodes.values()].map((it) => (it.id === id ? { ...it, id: name } : it));
    this.nodes = new Map(nodes.map((node) => [node.id, node]));
    [this.draft, this.lanes] = [draft, draft.layout.lanes];
  }

  /** Two nodes become one, where the second is. A station outlasts a junction.
   * @type {(id: string, onto: string) => string} */
  merge(id, onto) {
    this.move(new Set([id]), () => pointOf(this.node(onto)));
    const isFirstKept = isPlace(this.node(id)) && !isPlace(this.node(onto));
    const [kept, lost] = isFirstKept ? [id, onto] : [onto, id];
    this.removeLanes((lane) => joins([id, onto], lane));
    this.nodes.delete(lost);
    this.rename(lost, kept);
    const taken = new Set();
    this.lanes = this.lanes.filter((lane) => {
      const back = keyOf({ from: lane.to, to: lane.from });
      const arcs = lane.type === "one-way" ? [keyOf(lane)] : [keyOf(lane), back];
      return !arcs.some((arc) => taken.has(arc)) && arcs.map((arc) => taken.add(arc));
    });
    return kept;
  }

  /** Takes out a node between two lanes, and makes one straight lane of them. @param {string} id */
  dissolve(id) {
    const [one, other] = this.lanesAt(id).sort((a, b) => Number(b.to === id) - Number(a.to === id));
    const far = other.from === id ? other.to : other.from;
    const whole = withValues(one, {
      [one.to === id ? "to" : "from"]: far,
      length: undefined,
      path: undefined,
      delay: one.delay || other.delay,
    });
    const isStated = one.length !== undefined || other.length !== undefined;
    const metres = [one, other].map((lane) => lane.length ?? lengthOf(this.course(lane)));
    const drawn = lengthOf(this.course(one)) + lengthOf(this.course(other));
    const length = tidy(((metres[0] + metres[1]) * lengthOf(this.course(whole))) / (drawn || 1));
    const isTaken = this.lanes.some((lane) => joins([whole.from, whole.to], lane));
    if (!isTaken && whole.from !== whole.to) {
      this.lanes[this.lanes.indexOf(one)] = isStated ? { ...whole, length } : whole;
      this.#replaceEnds((ends) => [ends.includes(id) ? [whole.from, whole.to] : ends]);
    }
    this.removeNodes(new Set([id]));
  }

  /** @param {(lane: DraftLane) => boolean} isGone */
  removeLanes(isGone) {
    const both = (/** @type {DraftLane} */ { from, to }) => [`${from}\n${to}`, `${to}\n${from}`];
    const gone = new Set(this.lanes.filter(isGone).flatMap(both));
    this.lanes = this.lanes.filter((lane) => !isGone(lane));
    for (const key of gone.size ? this.lanes.flatMap(both) : []) {
      gone.delete(key);
    }
    this.#replaceEnds((ends) => (gone.has(ends.join("\n")) ? [] : [ends]));
  }

  /** The demand keeps their names, so that no flow vanishes unseen. @param {Set<string>} ids */
  removeNodes(ids) {
    this.removeLanes(({ from, to }) => ids.has(from) || ids.has(to));
    for (const id of ids) {
      this.nodes.delete(id);
    }
    /** @type {(entry: Entry, ...keys: string[]) => Entry} */
    const without = (entry, ...keys) => {
      const lists = keys.map((key) => {
        const left = [entry[key] ?? []].flat().filter((id) => !ids.has(id));
        return [key, !left.length ? undefined : Array.isArray(entry[key]) ? left : left[0]];
      });
      return withValues(entry, Object.fromEntries(lists));
    };
    const keep = (/** @type {Entry} */ entry, /** @type {unknown} */ is) => (is ? entry : []);
    this.#change("zones", (zone) => without(zone, "nodes"));
    this.#change("zones", (zone) => keep(zone, zone.nodes || zone.lanes?.length));
    this.#change("lifts", (lift) => without(lift, "stops"));
    this.#change("lifts", (lift) => keep(lift, lift.stops?.length > 1));
    this.#change("stations", (station) => without(station, "nodes", "pick", "drop"));
    this.#change("stations", (station) => keep(station, station.nodes));
    const fleet = this.draft.fleet?.map((it) => without(it, "start", "depot"));
    this.draft = withValues(this.draft, { fleet });
  }

  /** @type {(key: string, change: (entry: Entry) => Entry | Entry[]) => void} */
  #change(key, change) {
    const { layout } = this.draft;
    const entries = layout[key]?.flatMap(change);
    const changed = withValues(layout, { [key]: entries?.length ? entries : undefined });
    this.draft = { ...this.draft, layout: changed };
  }

  /** Zones and closures name a lane by its ends. @param {(ends: string[]) => string[][]} change */
  #replaceEnds(change) {
    this.#change("zones", (zone) => withValues(zone, { lanes: zone.lanes?.flatMap(change) }));
    const closures = this.draft.closures?.flatMap((/** @type {Entry} */ closure) =>
      change(closure.lane ?? []).map((lane) => ({ ...closure, lane })),
    );
    this.draft = withValues(this.draft, { closures });
  }
}
