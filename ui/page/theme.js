// Light or dark: as the system has it, until the user chooses.

import { emit } from "./app.js";
import { element } from "./dom.js";

const NAMES = /** @type {const} */ ([
  "card",
  "floor",
  "grid",
  "road",
  "road-mark",
  "ink",
  "muted",
  "faint",
  "accent",
  "goods",
  "alarm",
  "good",
  "font",
]);

/** The style sheet's colours, for the canvas. */
export const paint = /** @type {Record<(typeof NAMES)[number], string>} */ ({});

export function setUpTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  /** @param {string | null} chosen */
  const apply = (chosen) => {
    root.dataset.theme = chosen ?? (system.matches ? "dark" : "light");
    const style = getComputedStyle(root);
    for (const name of NAMES) {
      paint[name] = style.getPropertyValue(`--${name}`).trim();
    }
    emit("view");
  };
  system.addEventListener("change", () => apply(localStorage.getItem("theme")));
  element("theme").addEventListener("click", () => {
    const other = root.dataset.theme === "dark" ? "light" : "dark";
    localStorage.setItem("theme", other);
    apply(other);
  });
  apply(localStorage.getItem("theme"));
}
