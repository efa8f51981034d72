// Where a draft names nodes and fleets. They are known by their keys, wherever these stand.

export const NODE_KEYS = new Set(
  "from to at start depot stops nodes pick drop lane lanes".split(" "),
);
export const FLEET_KEYS = new Set(["fleet", "fleets"]);
export const DEMAND = ["streams", "orders", "products", "supplies"];
const NAMELESS = new Set(["policy", "floor_plan", "as_read"]);
const TIMED = new Set(["streams", "orders", "shifts", "closures", "breakdowns", "products"]);

/**
 * The same value with other names under `keys`. What does not change is not copied.
 * @type {(value: any, keys: Set<string>, rename: (name: string) => string, key?: string, holder?: string) => any}
 */
export function withNames(value, keys, rename, key = "", holder = "") {
  if (typeof value === "string") {
    return keys.has(key) && !(key === "start" && TIMED.has(holder)) ? rename(value) : value;
  }
  if (typeof value !== "object" || value === null || NAMELESS.has(key)) {
    return value;
  }
  const isList = Array.isArray(value);
  let copy = value;
  for (const inner in value) {
    const old = value[inner];
    const made = withNames(old, keys, rename, isList ? key : inner, isList ? holder : key);
    if (made !== old) {
      copy = copy !== value ? copy : isList ? [...value] : { ...value };
      copy[inner] = made;
    }
  }
  return copy;
}

/** @param {Draft} draft */
export function hasDemand(draft) {
  return DEMAND.some((key) => draft[key]?.length);
}

/** By list, since a long log outlasts many changes to the floor. @type {WeakMap<Entry[], string[]>} */
const known = new WeakMap();

/** The names of nodes that the entries use. @param {Entry[]} entries */
export function namedIn(entries) {
  let names = known.get(entries);
  if (!names) {
    const used = new Set();
    withNames({ orders: entries }, NODE_KEYS, (name) => used.add(name) && name);
    names = [...used];
    known.set(entries, names);
  }
  return names;
}

/** The names that the demand uses, and no node has yet. @param {Draft} draft */
export function unplaced(draft) {
  const used = new Set(DEMAND.flatMap((key) => namedIn(draft[key] ?? [])));
  for (const { id } of [...draft.layout.nodes, ...(draft.layout.stations ?? [])]) {
    used.delete(id);
  }
  return [...used];
}

/** `stem`-1, or else the next number that is free. @type {(stem: string, isTaken: (name: string) => boolean) => string} */
export function freeName(stem, isTaken) {
  let number = 1;
  while (isTaken(`${stem}-${number}`)) {
    number++;
  }
  return `${stem}-${number}`;
}

/** @type {(holder: any, path: KeyPath) => any} */
export function valueAt(holder, path) {
  return path.reduce((value, step) => value?.[step], holder);
}

/** A copy with one value changed. Undefined removes it. @type {(holder: any, path: KeyPath, value: any) => any} */
export function withValue(holder, [step, ...rest], value) {
  const inner = rest.length ? withValue(holder?.[step], rest, value) : value;
  if (typeof step === "number") {
    return (holder ?? []).toSpliced(step, 1, ...(inner === undefined ? [] : [inner]));
  }
  const copy = { ...holder, [step]: inner };
  if (inner === undefined) {
    delete copy[step];
  }
  return copy;
}

/** @type {(entry: Entry, changes: Entry) => any} */
export function withValues(entry, changes) {
  const pairs = Object.entries({ ...entry, ...changes });
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}
