// Line drawings on a 24-unit square, for the page and the canvas alike.

import { h } from "./dom.js";

/** @type {Record<string, string>} */
export const ICONS = {
  ahead: "M9 5l7 7-7 7",
  box: "M5 8l7-4 7 4v8l-7 4-7-4zM5 8l7 4 7-4M12 12v8",
  up: "M12 19V5M6 11l6-6 6 6",
  down: "M12 5v14M6 13l6 6 6-6",
  dock: "M4 12h10M10 7l5 5-5 5M20 5v14",
  pause: "M8.5 6v12M15.5 6v12",
  hourglass: "M7 4h10v3l-5 5 5 5v3H7v-3l5-5-5-5z",
  lift: "M7 9l5-5 5 5M7 15l5 5 5-5",
  door: "M7 20V4h10v16M4 20h16M13.5 12v.5",
  bolt: "M13 3L6 13.5h6L11 21l7-10.5h-6z",
  plug: "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4",
  park: "M9 19V5h4a4 4 0 0 1 0 8H9",
  rest: "M7.5 7h9l-9 10h9",
  moon: "M19 14.5A8 8 0 1 1 9.5 5a7 7 0 0 0 9.5 9.5z",
  close: "M6 6l12 12M18 6L6 18",
  closed: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zM8 12h8",
  depot: "M4 10l8-5.5 8 5.5v9H4zM9 19v-6h6v6",
  upload: "M12 15V4M7.5 8.5L12 4l4.5 4.5M5 15v4h14v-4",
  download: "M12 4v11M7.5 10.5L12 15l4.5-4.5M5 15v4h14v-4",
  folder: "M4 6h6l2 2.5h8V19H4z",
  chart: "M6 19v-7M12 19V5M18 19v-10",
  theme: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zv16M12 9l4-2M12 13l7-3.5M12 17l7-3.5",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  play: "M8.5 5.5v13L19 12z",
  again: "M5 12a7 7 0 1 0 2.5-5.4M6.5 3v4.5H11",
  back: "M17 6l-8 6 8 6zM6 6v12",
  forward: "M7 6l8 6-8 6zM18 6v12",
  stop: "M7 7h10v10H7z",
  left: "M15 5l-7 7 7 7",
  check: "M5 13l4.5 4.5L19 7",
  pointer: "M6 4l12 7.5-5.5 1.5-2.5 6z",
  lane: "M4 19l5-9 6 4 5-9M4 19v.1M20 5v.1",
  bay: "M2 15h20M5 15l3-6h8l3 6",
  split: "M3 12h6M15 12h6M12 9a3 3 0 1 0 0 6 3 3 0 0 0 0-6z",
  zone: "M4 8V5h3M11 5h2M17 5h3v3M20 16v3h-3M13 19h-2M7 19H4v-3M4 11.5v1M20 11.5v1",
  ruler: "M3 8h18v8H3zM7.5 8v3.5M12 8v4.5M16.5 8v3.5",
  picture: "M4 4h16v16H4zM4 12h6M10 4v4M14 20v-8h6",
  machine: "M4 20V10l5 3v-3l5 3V5h6v15z",
  scales: "M12 4v16M8 20h8M5 7h14M5 7l-3 7h6zM19 7l-3 7h6z",
  pencil: "M4 20l1-4.5L16 4.5 19.5 8l-11 11z",
  undo: "M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3",
  redo: "M15 5l5 5-5 5M20 10H10a5 5 0 0 0 0 10h3",
  alert: "M12 4L3 19.5h18zM12 10v4.5M12 17v.1",
};

/** @param {string} name */
export function icon(name) {
  const attributes = { viewBox: "0 0 24 24", "aria-hidden": true };
  return h(`svg.icon.${name}-icon`, attributes, h("path", { d: ICONS[name] }));
}

/** Gives the buttons of index.html theirs. */
export function addIcons() {
  for (const holder of document.querySelectorAll("[data-icon]")) {
    holder.prepend(icon(holder.getAttribute("data-icon") ?? ""));
  }
}
