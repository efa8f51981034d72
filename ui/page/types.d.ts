// What the server sends. sim/watch and ui/server make it.

type Point = [number, number];

interface FloorNode {
  id: string;
  x: number;
  y: number;
  level: number;
  kind: "junction" | "station" | "depot" | "parking" | "charger";
  capacity: number;
  label: string | null;
  cluster: string | null;
  added?: boolean;
}

interface FloorLane {
  from: number;
  to: number;
  type: "single" | "passing" | "one-way";
  length: number;
  door: boolean;
  path?: Point[];
}

interface FloorPicture {
  x: number;
  y: number;
  width: number;
  height: number | null;
  level: number;
}

interface Floor {
  name: string;
  policy: string;
  seed: number;
  demand: number;
  traffic: "reserve" | "free";
  /** The policies that are worth comparing here. A replay has none. */
  rivals?: string[];
  replay: boolean;
  notices: string[];
  /** How the order log or the chart was understood. The warnings are among the notices too. */
  as_read: { lines: string[]; warnings: string[] };
  warmup: number;
  has_due_times: boolean;
  states: string[];
  busy_states: string[];
  waiting_states: string[];
  nodes: FloorNode[];
  lanes: FloorLane[];
  level_names?: Record<number, string>;
  lifts: { id: string; stops: number[] }[];
  zones: { id: string; nodes: number[]; lanes: Point[] }[];
  closures: { lane: Point; start: number; end: number | null }[];
  stops: string[];
  vehicles: {
    id: string;
    length: number;
    width: number | null;
    capacity: number;
    battery: number | null;
  }[];
  pictures: FloorPicture[];
  factory: FloorFactory | null;
}

interface FloorFactory {
  states: string[];
  /** The length of each product's route. */
  steps: Record<string, number>;
  cells: { node: number; machines: string[]; input: number | null; output: number | null }[];
  lines: { name: string; node: number; reorder_at: number; most: number }[];
}

interface FrameFactory {
  cells: { machines: { state: string; part: string }[]; input: number; output: number }[];
  lines: { state: string; stock: number; on_order: number }[];
}

interface PartEvent {
  time: number;
  event: string;
  node?: string;
  vehicle?: string;
  order?: string;
}

interface PartDetail {
  id: string;
  product: string;
  released: number;
  status: string;
  reason: string;
  age: number;
  history: PartEvent[];
}

interface FactoryOverview {
  /** Each with its seconds by state. */
  machines: [string, number[]][];
  lines: [string, number[]][];
  stocks: [string, number[]][];
  open: PartDetail[];
  more: number;
  ended: PartDetail[];
}

interface Gantt {
  start: number;
  seconds: number;
  columns: number;
  rows: { kind: string; name: string; spans: [number, number, string][] }[];
  more: number;
}

interface FrameVehicle {
  id: string;
  x: number;
  y: number;
  level: number;
  heading: number;
  state: string;
  load: number;
  node?: number;
  lane?: number;
  place?: string;
  waiting_for?: string;
  battery?: number;
  /** The floor that it covers, from the end that leads. None while one place holds it whole. */
  body?: Point[];
  keeps_right?: boolean;
  backwards?: boolean;
  /** The nodes passed since the frame before; null if they are too many to follow. */
  via?: (number | [number, number])[] | null;
}

interface Frame {
  time: number;
  since: number | null;
  vehicles: FrameVehicle[];
  waiting: { node: number; outgoing: number; incoming: number; age: number }[];
  factory?: FrameFactory | null;
}

interface Figures {
  time: number;
  period: Point;
  released: number;
  delivered: number;
  backlog: number;
  unassigned: number;
  oldest: number | null;
  lead_time_mean: number | null;
  lead_time_p95: number | null;
  throughput_per_hour: number | null;
  on_time_share: number | null;
  late: number;
  parts_per_hour?: number | null;
  parts_in_progress?: number;
  stockout_share?: number | null;
  lines_standing?: number;
  utilisation: number | null;
  idle_share: number | null;
  blocked_share: number | null;
  time_by_state: number[][];
  /** Of each vehicle. */
  utilisations: (number | null)[];
  blocked: [string, number][];
  traffic: Point[];
  charts: {
    times: number[];
    backlog: number[];
    lead_time: (number | null)[];
    throughput: number[];
    output: number[];
  };
  timeline: { until: number; backlog: number[] };
}

interface ClockState {
  time: number;
  end: number;
  ended: boolean;
  playing: boolean;
  speed: number | null;
}

type Status = "loading" | "simulating" | "done" | "failed" | "cancelled";

interface RunState {
  status: Status;
  error: string;
  horizon: number;
}

interface Settings {
  policy?: string | null;
  seed?: number | null;
  vehicles?: number | null;
  fleet_counts?: number[] | null;
  demand?: number | null;
  add_orders?: { from: string; to: string; time: number }[];
  close_lanes?: { lane: string[]; start: number; end: number | null }[];
}

interface RunInfo extends RunState {
  /** Empty, unless it is a run of one of the editor's projects. */
  project: string;
  variant: string;
  /** The name that it was chosen by, or empty. */
  label: string;
  settings: Settings;
  summary: Record<string, number | null> | null;
  cautions: string[];
}

interface Choices {
  scenarios: Record<string, string>;
  policies: Record<string, string>;
  first: string;
  upload_limit: number;
}

interface OrderLine {
  id: string;
  time: number;
  from: string;
  to: string;
  quantity: number;
  due: number | null;
  status: string;
  age: number;
  late: boolean;
  reason: string;
}

interface OrderList {
  open: OrderLine[];
  more: number;
  ended: OrderLine[];
}

interface OrderEvent {
  time: number;
  event: string;
  vehicle?: string;
  node?: string;
  quantity?: number;
  reason?: string;
}

interface OrderDetail extends OrderLine {
  priority: number;
  pool: string;
  part: string;
  history: OrderEvent[];
  why: { waiting_for: string; older: number; passed_over: number; last_reason: string } | null;
}

interface Goods {
  order: string;
  pool: string;
  quantity: number;
}

interface VehicleDetail {
  id: string;
  since: number;
  route: number[];
  stops: { node: string; time: number; tasks: (Goods & { action: string })[] }[];
  cargo: (Goods & { to: string })[];
  trips: number;
}

interface DecisionLine {
  time: number;
  reason: string;
  batch_size: number;
  idle_vehicles: number;
  cost: number;
  unit: string;
  lower_bound: number | null;
  gap: number | null;
  scores: string;
  trips: { vehicle: string; orders: string[] }[];
  added: DecisionLine["trips"];
  withdrawn: DecisionLine["trips"];
}

interface StudyVariant {
  variant: string;
  policy: string;
  values: { vehicles?: number; traffic?: string };
  /** The settings that run it again. */
  replay: Settings;
  flaw: string;
  runs: { seed: number; error: string; values: Record<string, number | null> }[];
  means: Record<
    string,
    { mean: number | null; low: number | null; high: number | null; words: string }
  >;
}

interface Study {
  id: string;
  name: string;
  status: Status;
  error: string;
  done: number;
  planned: number;
  /** The address of its folder, if that is not the server's own for it. */
  files?: string;
  summary: {
    complete: boolean;
    confidence: number;
    verdict: string[];
    changes?: string[];
    answers?: {
      case: string;
      vehicles: number | null;
      fleets: Record<string, number>;
      fleet_words: string;
    }[];
    assumptions: string[];
    warnings: string[];
    winners?: Record<string, string | null>;
    vehicles?: number | null;
    variant?: string;
    curve?: { variant: string; figure: string; limit: number; status: string }[];
  } | null;
  plot: { figures: { key: string; name: string; kind: string }[]; variants: StudyVariant[] } | null;
}

// What the page keeps.

interface Run {
  id: string;
  floor: Floor;
  info: RunInfo;
  state: RunState;
  frame: Frame | null;
  figures: Figures | null;
}

interface Picked {
  kind: "vehicle" | "order" | "part" | "place";
  name: string;
}

type Child = Node | string | number | null | undefined | false | Child[];
