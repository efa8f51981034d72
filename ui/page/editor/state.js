// What the editor is working on. A draft is never changed in place, so undo only keeps old ones.

const MOST_UNDONE = 200;

/** @type {(nodes?: Iterable<string>, lanes?: Iterable<string>) => Selected} */
export function selection(nodes = [], lanes = []) {
  return { nodes: new Set(nodes), lanes: new Set(lanes) };
}

export const editor = {
  project: "",
  folder: "",
  variants: /** @type {string[]} */ ([]),
  variant: "",
  studies: /** @type {{name: string, headline: string}[]} */ ([]),
  /** The study that is under way. */
  running: /** @type {Answer | null} */ (null),
  /** @type {Draft} */
  draft: { layout: { nodes: [], lanes: [] } },
  selected: selection(),
  level: 0,
  tool: "select",
  tab: "floor",
  /** Of the lanes that are drawn next. */
  laneType: "single",
  snaps: /** @type {Record<string, boolean>} */ ({ grid: true, angles: true, lanes: true }),
  /** What the server found in the draft `checked`. */
  problems: /** @type {Problem[]} */ ([]),
  bays: /** @type {DraftLayout} */ ({ nodes: [], lanes: [] }),
  /** What sets it apart from the first variant, if that is known. */
  changes: /** @type {string[] | null} */ (null),
  checked: /** @type {Draft | null} */ (null),
  /** The nodes that are being dragged. The overlay draws them, and the floor leaves them out. */
  lifted: /** @type {Set<string>} */ (new Set()),
  /** By the name of the format's part. @type {Record<string, Field[]>} */
  forms: {},
};

/** @typedef {"draft" | "view" | "project" | "problems" | "overlay" | "opened" | "study" | "form"} Topic */

const changes = new EventTarget();

/** @type {(topics: Topic[], listener: () => void) => void} */
export function on(topics, listener) {
  for (const topic of topics) {
    changes.addEventListener(topic, listener);
  }
}

/** @param {Topic} topic */
export function emit(topic) {
  changes.dispatchEvent(new Event(topic));
}

/** Changes what the user looks at. @param {Partial<typeof editor>} change */
export function view(change) {
  Object.assign(editor, change);
  emit("view");
}

/** @typedef {Pick<typeof editor, "draft" | "selected" | "level">} Moment */

/** @type {{undo: Moment[], redo: Moment[]}} */
export const moments = { undo: [], redo: [] };

/** @returns {Moment} */
function now() {
  const { draft, selected, level } = editor;
  return { draft, selected, level };
}

/** One step that can be undone. @type {(draft: Draft, selected?: Selected) => void} */
export function edit(draft, selected = editor.selected) {
  if (draft !== editor.draft) {
    moments.undo = [...moments.undo.slice(1 - MOST_UNDONE), now()];
    moments.redo = [];
    Object.assign(editor, { draft, selected });
    emit("draft");
  }
}

/** @param {"undo" | "redo"} way */
export function travel(way) {
  const moment = moments[way].pop();
  if (moment) {
    moments[way === "undo" ? "redo" : "undo"].push(now());
    Object.assign(editor, moment);
    emit("draft");
  }
}
