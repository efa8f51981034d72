// The layout, arranged for drawing: what each node is, and where each level goes.

import { total } from "../format.js";

/** @typedef {{left: number, right: number, bottom: number, top: number}} Box */
/** @typedef {{nodes: number[], lanes: number[]}} Place */

/** @type {(points: Point[]) => Box} */
export function boxAround(points) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.bottom = Math.min(box.bottom, y);
    box.top = Math.max(box.top, y);
  }
  return box;
}

/** @type {WeakMap<Floor, Plan>} */
const plans = new WeakMap();

/** @param {Floor} floor */
export function planOf(floor) {
  const plan = plans.get(floor) ?? new Plan(floor);
  plans.set(floor, plan);
  return plan;
}

export class Plan {
  /** @type {Map<number, number>} */
  #clearances = new Map();

  /** @param {Floor} floor */
  constructor(floor) {
    const { nodes, lanes } = floor;
    this.floor = floor;
    this.numbers = new Map(nodes.map((node, number) => [node.id, number]));
    this.levels = [...new Set(nodes.map((node) => node.level))].sort((a, b) => b - a);
    /** Each lift's name, by its stops. */
    this.lifts = new Map(floor.lifts.flatMap(({ id, stops }) => stops.map((stop) => [stop, id])));
    /** The lanes that are not straight, by their two ends. */
    this.curves = new Map(
      lanes.flatMap(({ from, to, path }, number) => (path ? [[`${from} ${to}`, number]] : [])),
    );
    const stops = new Set(floor.stops);
    /** @type {string[]} */
    this.kinds = nodes.map(({ id, kind }, number) => {
      if (kind !== "junction") {
        return kind;
      }
      return this.lifts.has(number) ? "lift" : stops.has(id) ? "station" : kind;
    });
    const isSpur = (/** @type {FloorLane} */ { from, to }) =>
      nodes[from].kind === "parking" || nodes[to].kind === "parking";
    const lengths = (lanes.every(isSpur) ? lanes : lanes.filter((lane) => !isSpur(lane)))
      .map(({ from, to }) => Math.hypot(nodes[from].x - nodes[to].x, nodes[from].y - nodes[to].y))
      .filter(Boolean)
      .sort((a, b) => a - b);
    /** A rather short lane, in metres. Signs are sized so that its two ends stay apart. */
    this.spacing = lengths[Math.floor(lengths.length * 0.3)] ?? 10;
    /** A routing instance joins every node to every other. */
    this.isMesh = lanes.length > 4 * nodes.length;
    this.stations = this.kinds.filter((kind) => kind === "station").length;
    this.vehicleLength = Math.min(...floor.vehicles.map((vehicle) => vehicle.length));
    this.places = this.#places();
    /** How far each level that is shown is moved. @type {Map<number, Point>} */
    this.shifts = new Map();
    /** Each level's outline, when they are shown side by side. @type {Map<number, Box>} */
    this.plates = new Map();
    /** @type {Box} */
    this.box = boxAround([]);
  }

  /** @param {number} level */
  levelName(level) {
    return this.floor.level_names?.[level] ?? `Level ${level}`;
  }

  /** @param {number} number */
  laneName(number) {
    const { nodes, lanes } = this.floor;
    const { from, to, type } = lanes[number];
    return `${nodes[from].id} ${type === "single" ? "--" : "->"} ${nodes[to].id}`;
  }

  /** By the names that the trace gives them. */
  #places() {
    const { nodes, lanes, lifts, zones } = this.floor;
    /** @type {Map<string, Place>} */
    const places = new Map();
    lanes.forEach(({ from, to, type }, number) => {
      const place = { nodes: [], lanes: [number] };
      places.set(this.laneName(number), place);
      if (type === "passing") {
        places.set(`${nodes[to].id} -> ${nodes[from].id}`, place);
        places.set(`${nodes[from].id} -- ${nodes[to].id}`, place); // its door or closure
      }
    });
    for (const { id, stops } of lifts) {
      places.set(id, { nodes: stops, lanes: [] });
    }
    for (const zone of zones) {
      places.set(zone.id, {
        nodes: [...new Set([...zone.nodes, ...zone.lanes.flat()])],
        lanes: [],
      });
    }
    nodes.forEach(({ id }, number) => {
      places.set(id, { nodes: [number], lanes: [] });
    });
    return places;
  }

  /**
   * @param {number | null} level null lays all levels out in a grid, the top one first
   * @param {number} shape the view's width over its height
   * @param {(level: number) => Point[]} pictures the corners of a level's pictures
   */
  arrange(level, shape, pictures) {
    const shown = level !== null && this.levels.includes(level) ? [level] : this.levels;
    const boxes = shown.map((level) => {
      const nodes = this.floor.nodes.filter((node) => node.level === level);
      return boxAround([
        ...nodes.map(({ x, y }) => /** @type {Point} */ ([x, y])),
        ...this.floor.lanes.flatMap(({ from, path }) =>
          path && this.floor.nodes[from].level === level ? path : [],
        ),
        ...pictures(level),
      ]);
    });
    this.plates.clear();
    this.shifts = new Map([[shown[0], [0, 0]]]);
    this.box = boxes[0];
    if (shown.length === 1) {
      return;
    }
    const inner = Math.max(this.spacing, ...boxes.map((box) => box.right - box.left));
    const tallest = Math.max(this.spacing, ...boxes.map((box) => box.top - box.bottom));
    const margin = 0.045 * (inner + tallest);
    const [width, gap] = [inner + 2 * margin, margin / 3];
    const rowsOf = (/** @type {number} */ columns) =>
      Array.from({ length: Math.ceil(shown.length / columns) }, (_, row) => {
        const beside = boxes.slice(row * columns, (row + 1) * columns);
        return Math.max(...beside.map((box) => box.top - box.bottom)) + 2.8 * margin;
      });
    const size = (/** @type {number} */ columns) =>
      Math.max((columns * width) / shape, total(rowsOf(columns)));
    const counts = shown.map((_, index) => index + 1);
    const columns = counts.reduce((a, b) => (size(b) < size(a) ? b : a));
    const heights = rowsOf(columns);
    shown.forEach((level, index) => {
      const [row, box] = [Math.floor(index / columns), boxes[index]];
      const left = (index % columns) * (width + gap);
      const top = -total(heights.slice(0, row)) - row * gap;
      this.plates.set(level, { left, right: left + width, top, bottom: top - heights[row] });
      this.shifts.set(level, [
        left + (width - box.left - box.right) / 2,
        top - (heights[row] + box.top + box.bottom) / 2 - 0.2 * margin,
      ]);
    });
    const plates = [...this.plates.values()];
    this.box = boxAround(
      plates.flatMap((plate) => [
        [plate.left, plate.top],
        [plate.right, plate.bottom],
      ]),
    );
  }

  /**
   * Where a point is drawn, in metres, or null if its level is not shown.
   * @type {(point: {x: number, y: number, level: number}) => Point | null}
   */
  position({ x, y, level }) {
    const shift = this.shifts.get(level);
    return shift ? [x + shift[0], y + shift[1]] : null;
  }

  /** The metres that a node's outline may reach without covering another's. @param {number} number */
  clearance(number) {
    const { nodes } = this.floor;
    const { x, y, level } = nodes[number];
    const least =
      this.#clearances.get(number) ??
      nodes.reduce((least, other, index) => {
        const apart = Math.max(Math.abs(other.x - x), Math.abs(other.y - y));
        const share = this.kinds[index] === "junction" ? 0.78 : other.capacity > 1 ? 0.48 : 0.65;
        return apart && other.level === level ? Math.min(least, share * apart) : least;
      }, Infinity);
    this.#clearances.set(number, least);
    return least;
  }

  /** How many vehicles a node is drawn with room for. @param {number} number */
  room(number) {
    return Math.min(this.floor.nodes[number].capacity, this.floor.vehicles.length, 20);
  }
}
