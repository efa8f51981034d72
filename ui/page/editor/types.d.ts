// A draft is a scenario as its file has it. The editor knows the keys below; all others pass through.

// biome-ignore lint/suspicious/noExplicitAny: the format's schema types these, on the server
type Entry = Record<string, any>;
type KeyPath = (string | number)[];

interface DraftNode extends Entry {
  id: string;
  x: number;
  y: number;
  level?: number;
  kind?: string;
}

interface DraftLane extends Entry {
  from: string;
  to: string;
  type?: string;
  length?: number;
  path?: Point[];
}

interface DraftLayout extends Entry {
  nodes: DraftNode[];
  lanes: DraftLane[];
  lifts?: Entry[];
  zones?: Entry[];
}

interface DraftPicture extends Entry {
  image: string;
  width: number;
  x?: number;
  y?: number;
  level?: number;
}

interface Draft extends Entry {
  layout: DraftLayout;
  fleet?: Entry[];
  floor_plan?: DraftPicture[];
  notes?: string[];
}

/** Nodes by id, and lanes by `keyOf`. */
interface Selected {
  nodes: Set<string>;
  lanes: Set<string>;
}

interface Problem {
  severity: "fault" | "warning" | "note";
  text: string;
  path: KeyPath;
  nodes: string[];
  lanes: [string, string][];
  remedy: string;
}

/** Where a click lands once it has snapped, and what lies there. */
interface Spot {
  at: Point;
  node?: DraftNode;
  lane?: DraftLane;
}

/** The pointer or the keyboard's cursor, in metres. `free` turns snapping off. */
interface Aim {
  at: Point;
  shift: boolean;
  free: boolean;
  byKey: boolean;
}

interface Drag {
  move(aim: Aim): void;
  end(aim: Aim): void;
}

interface Tool {
  label: string;
  icon: string;
  /** Without a key it has no place among the tools, and starts from a panel. */
  key?: string;
  hint(): string;
  click(aim: Aim): void;
  /** Without one, dragging moves the view. */
  drag?(start: Aim): Drag;
  preview?(pen: CanvasRenderingContext2D, aim: Aim): void;
  /** Drops what is half done, and says whether there was anything. */
  cancel?(): boolean;
}

/** A key of the scenario, as the server derives it from the format's schema. */
interface Field {
  key: string;
  label: string;
  unit: string;
  help: string;
  kind: string;
  /** The value without the key, or else words for what holds then. */
  fallback: Entry[string];
  otherwise: string;
  required: boolean;
  /** It is shown at once, not under "More". */
  first: boolean;
  many?: boolean;
  drawn?: boolean;
  choices?: string[];
  /** Of a part or a list of parts: the name of its form. */
  part?: string;
  whole?: boolean;
  least?: number | null;
  above?: number | null;
  most?: number | null;
}

/** A study of variants. */
interface Answer extends Study {
  question: { variants: string[]; targets: string[] };
  headline?: string;
  /** Its folder in the project, once it has ended. */
  kept?: string;
}

/** A drawing as a picture. Without a `width` it has no scale. */
interface Drawing {
  name: string;
  image: string;
  pages: number;
  layers: string[];
  walls: string[];
  layout: DraftLayout | null;
  x: number | null;
  y: number | null;
  width: number | null;
  notices: string[];
}
