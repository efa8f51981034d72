// How each state of a vehicle looks and reads. Every one has a sign as well as a colour.

import { h } from "./dom.js";
import { percent, span, total } from "./format.js";
import { icon } from "./icons.js";
import { placeName } from "./names.js";

/**
 * @typedef {object} Look
 * @property {string} name
 * @property {string} colour
 * @property {string} icon
 * @property {string} doing `@` stands for the place
 */

export const LOW_BATTERY = 0.25;

/** @type {(name: string, colour: string, icon: string, doing: string) => Look} */
const look = (name, colour, icon, doing) => ({ name, colour, icon, doing });

/** @type {Record<string, Look>} */
const LOOKS = {
  driving_empty: look("Driving empty", "#3aa0e8", "ahead", "Driving empty to @"),
  driving_loaded: look("Driving loaded", "#2456e0", "box", "Carrying to @"),
  riding_lift: look("In a lift", "#7c5cf0", "lift", "Riding @"),
  docking: look("Docking", "#22b3a5", "dock", "Docking at @"),
  loading: look("Loading", "#0d9488", "up", "Loading at @"),
  unloading: look("Unloading", "#0b7268", "down", "Unloading at @"),
  blocked: look("Blocked", "#e5383b", "pause", "Blocked before @"),
  waiting_for_zone: look("Waiting for a zone", "#db4f87", "hourglass", "Waiting to enter @"),
  waiting_for_opening: look("Lane closed", "#b42340", "closed", "Waiting for @ to open"),
  waiting_for_lift: look("Waiting for a lift", "#f0701d", "hourglass", "Waiting for @"),
  waiting_for_door: look("At a door", "#d9930d", "door", "Waiting for the door on @"),
  to_charger: look("To a charger", "#7bb026", "plug", "Driving to charge at @"),
  waiting_for_charger: look("Waiting to charge", "#b5780f", "plug", "Waiting to charge at @"),
  charging: look("Charging", "#2f9e44", "bolt", "Charging at @"),
  down: look("Broken down", "#a21caf", "close", "Broken down"),
  parking: look("To parking", "#7686a0", "park", "Driving to park at @"),
  idle: look("Idle", "#9aa7b9", "rest", "Idle at @"),
  off_shift: look("Off shift", "#5b6678", "moon", "Off shift"),
};

/** @param {string} state */
export function lookOf(state) {
  return LOOKS[state] ?? look(state, "#7686a0", "minus", state.replaceAll("_", " "));
}

/** @param {FrameVehicle} vehicle */
export function doing(vehicle) {
  return lookOf(vehicle.state).doing.replace("@", () => placeName(vehicle.place ?? "its start"));
}

/** @param {string} state */
export function sign(state) {
  const { colour, name, icon: shape } = lookOf(state);
  return h("span.sign", { style: `background:${colour}`, title: name }, icon(shape));
}

/**
 * Each state's share of the time on shift, which is what the summary's shares are of.
 * @type {(states: string[], seconds: number[]) => (number | null)[]}
 */
export function sharesOnShift(states, seconds) {
  const onShift = seconds.map((time, index) => (states[index] === "off_shift" ? 0 : time));
  const whole = total(onShift);
  return onShift.map((time) => (time > 0 ? time / whole : null));
}

/** Time on shift by state, as one bar. @type {(states: string[], seconds: number[]) => Element} */
export function stateBar(states, seconds) {
  const parts = sharesOnShift(states, seconds).map((share, index) => {
    if (share === null) {
      return null;
    }
    const state = states[index];
    const { colour, name } = lookOf(state);
    const style = `width:${(100 * share).toFixed(1)}%;background:${colour}`;
    const title = `${name}: ${span(seconds[index])}, ${percent(share)}`;
    return h(`i.${state}`, { style, title });
  });
  return h("span.stack", {}, parts);
}

/** The whole fleet's seconds in each state. @param {Run} run */
export function fleetTime(run) {
  const rows = run.figures?.time_by_state ?? [];
  return run.floor.states.map((_, state) => total(rows.map((row) => row[state])));
}
