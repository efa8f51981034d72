// How each state of a machine or a supplied line looks and reads.

import { h } from "./dom.js";
import { percent, span, total } from "./format.js";
import { icon } from "./icons.js";

/** @type {Record<string, {name: string, colour: string, icon: string}>} */
export const MACHINE_LOOKS = {
  working: { name: "Working", colour: "#2f9e44", icon: "machine" },
  starved: { name: "Starved", colour: "#e0a020", icon: "hourglass" },
  blocked: { name: "Blocked", colour: "#e5383b", icon: "pause" },
  down: { name: "Down", colour: "#a21caf", icon: "close" },
};

/** @param {string} state */
export function machineSign(state) {
  const { colour, name, icon: shape } = MACHINE_LOOKS[state];
  return h("span.sign.fixed", { style: `background:${colour}`, title: name }, icon(shape));
}

/** @type {(states: string[], seconds: number[]) => Element} */
export function machineBar(states, seconds) {
  const parts = states.map((state, at) => {
    const [{ colour, name }, share] = [MACHINE_LOOKS[state], seconds[at] / total(seconds)];
    const style = `width:${(100 * share).toFixed(1)}%;background:${colour}`;
    return (
      share > 0 && h("i", { style, title: `${name}: ${span(seconds[at])}, ${percent(share)}` })
    );
  });
  return h("span.stack", {}, parts);
}

/** For the key under the floor. @param {Floor} floor */
export function machineKey({ factory }) {
  return (factory?.states ?? []).map((state) =>
    h("span.entry", {}, machineSign(state), `Machine ${MACHINE_LOOKS[state].name.toLowerCase()}`),
  );
}
