// Generic vehicles to start from. The figures are typical of each class, and are no maker's own.

import { h } from "../../dom.js";
import { freeName, withValues } from "../model/references.js";

const USUAL = { capacity: 1, speed: 1.2, acceleration: 0.4, gap: 0.5, turn_time: 3, dock_time: 15 };

/** @type {(capacity: number, drive_power: number, charge_power: number) => Entry} */
function battery(capacity, drive_power, charge_power) {
  return { capacity, drive_power, idle_power: drive_power / 5, charge_power };
}

/** @type {Record<string, {label: string, keys: Entry, battery: Entry}>} */
const CLASSES = {
  robot: {
    label: "Small robot, for totes",
    keys: { ...USUAL, length: 0.9, width: 0.6, gap: 0.3, load_time: 10, unload_time: 10 },
    battery: battery(1700, 150, 1000),
  },
  pallet: {
    label: "Pallet robot",
    keys: { ...USUAL, length: 1.6, width: 1.1, load_time: 15, unload_time: 15 },
    battery: battery(2900, 320, 2500),
  },
  fork: {
    label: "Forklift",
    keys: { ...USUAL, length: 2.6, width: 1.25, speed: 1.4, load_time: 30, unload_time: 30 },
    battery: battery(5000, 800, 4000),
  },
  tug: {
    label: "Tugger with three trailers",
    keys: { ...USUAL, length: 6, width: 0.9, capacity: 3, load_time: 20, unload_time: 20 },
    battery: battery(5000, 700, 4000),
  },
};

/** Empty once one of the class's figures was changed. @param {Entry} fleet */
export function classOf(fleet) {
  const fits = (/** @type {string} */ name) =>
    Object.entries(CLASSES[name].keys).every(([key, value]) => fleet[key] === value);
  return Object.keys(CLASSES).find(fits) ?? "";
}

/** @param {string} chosen */
export function classOptions(chosen) {
  return [
    h("option", { value: "", selected: !chosen, disabled: Boolean(chosen) }, "Your own figures"),
    Object.entries(CLASSES).map(([value, { label }]) =>
      h("option", { value, selected: value === chosen }, label),
    ),
  ];
}

/** It keeps its name, its count and its prices. @type {(fleet: Entry, name: string) => Entry} */
export function asClass(fleet, name) {
  if (!name || name === classOf(fleet)) {
    return fleet;
  }
  const { keys, battery } = CLASSES[name];
  const unset = { loaded_speed: undefined, deceleration: undefined, reverse_speed: undefined };
  return withValues(fleet, { ...unset, ...keys, battery: fleet.battery && battery });
}

/** That of the class which is nearest in length. @param {Entry} fleet */
export function batteryFor({ length = 1 }) {
  const off = (/** @type {{keys: Entry}} */ { keys }) => Math.abs(keys.length - length);
  return Object.values(CLASSES).reduce((best, it) => (off(it) < off(best) ? it : best)).battery;
}

/** @param {Entry[]} others */
export function newFleet(others) {
  const isTaken = (/** @type {string} */ name) => others.some((it) => (it.name ?? "agv") === name);
  const name = isTaken("agv") ? freeName("type", isTaken) : "agv";
  return { name, count: 2, ...CLASSES.pallet.keys };
}
