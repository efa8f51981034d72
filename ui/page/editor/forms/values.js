// Reads and writes what a field stands for. Its path leads into the draft, or else starts at
// @nodes or @lanes, for all that are selected, or at @reading, for a file that is being read.

import { Drafting } from "../model/drafting.js";
import { keyOf, levelOf } from "../model/network.js";
import { FLEET_KEYS, NODE_KEYS, valueAt, withNames, withValue } from "../model/references.js";
import { edit, editor, selection, view } from "../state.js";

/** Stands for the value of a key in which the selected nodes or lanes differ. */
export const MIXED = Symbol("mixed");

export const reading = { options: /** @type {Entry} */ ({}), changed: () => {} };

/** @type {(root: string | number) => (entry: any) => boolean} */
function selectedAmong(root) {
  const { nodes, lanes } = editor.selected;
  return root === "@nodes" ? ({ id }) => nodes.has(id) : (lane) => lanes.has(keyOf(lane));
}

/** @type {(path: KeyPath) => any} */
export function read([root, ...rest]) {
  if (root !== "@nodes" && root !== "@lanes") {
    return valueAt(root === "@reading" ? reading.options : editor.draft[root], rest);
  }
  /** @type {Entry[]} */
  const entries = editor.draft.layout[root.slice(1)];
  const [first, ...others] = entries.filter(selectedAmong(root)).map((it) => valueAt(it, rest));
  const text = JSON.stringify(first);
  return others.every((it) => it === first || JSON.stringify(it) === text) ? first : MIXED;
}

/** Undefined removes the key or the entry. @type {(path: KeyPath, value: any) => void} */
export function write(path, value) {
  const [root, ...rest] = path;
  const { draft } = editor;
  if (root === "@reading") {
    reading.options = withValue(reading.options, rest, value);
    reading.changed();
  } else if (root === "@nodes" && rest.length === 1 && ["id", "x", "y"].includes(`${rest[0]}`)) {
    changeNode(`${rest[0]}`, value);
  } else if (root === "@nodes" || root === "@lanes") {
    const [key, isSelected] = [root.slice(1), selectedAmong(root)];
    const entries = draft.layout[key].map((/** @type {Entry} */ it) =>
      isSelected(it) ? withValue(it, rest, value) : it,
    );
    edit(withValue(draft, ["layout", key], entries));
    root === "@nodes" && rest[0] === "level" && view({ level: levelOf({ level: value }) });
  } else {
    edit(tidied(withValue(withNameFollowed(draft, path, value), path, value), path));
  }
}

/** @type {(key: string, value: any) => void} */
function changeNode(key, value) {
  const [work, { nodes, lanes }] = [new Drafting(editor.draft), editor.selected];
  if (key !== "id") {
    work.move(nodes, ([x, y]) => (key === "x" ? [value, y] : [x, value]));
    return edit(work.done());
  }
  const [id] = nodes;
  if (value !== id && work.nodes.has(value)) {
    throw new Error(`Another node is called ${value}.`);
  }
  work.rename(id, value);
  const renamed = (/** @type {string} */ ends) =>
    ends
      .split("\n")
      .map((it) => (it === id ? value : it))
      .join("\n");
  edit(work.done(), selection([value], [...lanes].map(renamed)));
}

/** What named a fleet or a station goes on naming it. @type {(draft: Draft, path: KeyPath, name: any) => Draft} */
function withNameFollowed(draft, path, name) {
  const where = path.filter((step) => typeof step === "string").join(".");
  const keys = { "fleet.name": FLEET_KEYS, "layout.stations.id": NODE_KEYS }[where];
  const [old, fresh] = [valueAt(draft, path), name].map((it) => it ?? "agv");
  if (!keys) {
    return draft;
  }
  /** @type {Entry[]} */
  const others =
    keys === FLEET_KEYS ? (draft.fleet ?? []) : [...draft.layout.nodes, ...draft.layout.stations];
  if (fresh !== old && others.some((it) => (it.id ?? it.name ?? "agv") === fresh)) {
    throw new Error(`The name ${fresh} is taken.`);
  }
  const renamed = withNames(draft, keys, (it) => (it === old ? fresh : it));
  const vehicleOf = (/** @type {string} */ it) =>
    it.replace(/-\d+$/, "") === old ? fresh + it.slice(old.length) : it;
  return keys === FLEET_KEYS ? withNames(renamed, new Set(["vehicle"]), vehicleOf) : renamed;
}

/** Without the note on the fleet that agvsim assumed. @param {Draft} draft */
function withOwnFleet(draft) {
  const notes = draft.notes?.filter((note) => !note.startsWith("There is no `fleet`"));
  return withValue(draft, ["notes"], notes?.length ? notes : undefined);
}

/** An emptied list goes, and so do a table's figures once they no longer hold.
 * @type {(draft: Draft, path: KeyPath) => Draft} */
function tidied(draft, path) {
  const list = path.slice(0, -1);
  const isEmptied = typeof path.at(-1) === "number" && !valueAt(draft, list).length;
  const kept = isEmptied ? withValue(draft, list, undefined) : draft;
  if (path[0] === "fleet") {
    return withOwnFleet(kept);
  }
  if (!kept.as_read || (path[0] !== "streams" && path[0] !== "orders")) {
    return kept;
  }
  const isLeft = kept.streams || kept.orders;
  const isInvented = draft.as_read.notices?.[0]?.startsWith("There is no demand");
  const notices = kept.as_read.notices ?? [];
  return withValue(kept, ["as_read"], isLeft && !isInvented ? { notices } : undefined);
}
