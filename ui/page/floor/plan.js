// The layout, arranged for drawing: what each node is, and where each level goes.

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
  /** @param {Floor} floor */
  constructor(floor) {
    const { nodes, lanes } = floor;
    this.floor = floor;
    this.numbers = new Map(nodes.map((node, number) => [node.id, number]));
    this.levels = [...new Set(nodes.map((node) => node.level))].sort((a, b) => b - a);
    /** Each lift's name, by its stops. */
    this.lifts = new Map(floor.lifts.flatMap(({ id, stops }) => stops.map((stop) => [stop, id])));
    const stops = new Set(floor.stops);
    /** @type {string[]} */
    this.kinds = nodes.map(({ id, kind }, number) => {
      if (kind !== "junction") {
        return kind;
      }
      return this.lifts.has(number) ? "lift" : stops.has(id) ? "station" : kind;
    });
    const lengths = lanes
      .map(({ from, to }) => Math.hypot(nodes[from].x - nodes[to].x, nodes[from].y - nodes[to].y))
      .filter(Boolean)
      .sort((a, b) => a - b);
    /** A rather short lane, in metres. Signs are sized so that its two ends stay apart. */
    this.spacing = lengths[Math.floor(lengths.length * 0.3)] ?? 10;
    this.vehicleLength = Math.min(...floor.vehicles.map((vehicle) => vehicle.length));
    this.places = this.#places();
    /** How far each level that is shown is moved. @type {Map<number, Point>} */
    this.shifts = new Map();
    /** Each level's outline, when they are shown side by side. @type {Map<number, Box>} */
    this.plates = new Map();
    /** @type {Box} */
    this.box = boxAround([]);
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
    const tall = Math.max(this.spacing, ...boxes.map((box) => box.top - box.bottom));
    const margin = 0.07 * (inner + tall);
    const [width, height, gap] = [inner + 2 * margin, tall + 2 * margin, margin / 2.5];
    const size = (/** @type {number} */ columns) =>
      Math.max((columns * width) / shape, Math.ceil(shown.length / columns) * height);
    const columns = shown
      .map((_, index) => index + 1)
      .reduce((a, b) => (size(b) < size(a) ? b : a));
    shown.forEach((level, index) => {
      const left = (index % columns) * (width + gap);
      const top = -Math.floor(index / columns) * (height + gap);
      const box = boxes[index];
      this.plates.set(level, { left, right: left + width, top, bottom: top - height });
      this.shifts.set(level, [
        left + (width - box.left - box.right) / 2,
        top - (height + box.top + box.bottom) / 2,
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

  /** How many vehicles a node is drawn with room for. @param {number} number */
  room(number) {
    return Math.min(this.floor.nodes[number].capacity, this.floor.vehicles.length, 12);
  }
}
