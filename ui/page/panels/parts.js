// Pieces that the side panel's pages share.

import { h } from "../dom.js";
import { percent, span } from "../format.js";
import { placeName } from "../names.js";
import { LOW_BATTERY } from "../states.js";

/** A name that opens its explanation. @type {(kind: Picked["kind"], name: string) => Element} */
export function link(kind, name) {
  return h("button.link", { [`data-${kind}`]: name }, kind === "place" ? placeName(name) : name);
}

/** @type {(items: Child[], between?: string) => Child[]} */
export function joined(items, between = ", ") {
  return items.flatMap((item, index) => (index ? [between, item] : [item]));
}

/** @type {(title: string, aside: Child, ...content: Child[]) => Element} */
export function section(title, aside, ...content) {
  return h("section", {}, h("h3", {}, title, h("small", {}, aside)), content);
}

/** @param {Child[]} words */
export function nothing(...words) {
  return h("p.muted", {}, words);
}

/** @param {number | undefined} level */
export function battery(level) {
  if (level === undefined) {
    return null;
  }
  const charge = h(level < LOW_BATTERY ? "i.low" : "i", {
    style: `width:${(100 * level).toFixed(0)}%`,
  });
  return h("span.battery", { title: "Battery" }, h("span", {}, charge), percent(level));
}

/** @type {Record<string, string>} */
const STATUS_WORDS = {
  waiting: "no vehicle yet",
  assigned: "vehicle on its way",
  aboard: "under way",
  open: "in progress",
  future: "not yet released",
};

/** @param {string} status */
export function statusTag(status) {
  return h(`span.tag.${status}`, {}, STATUS_WORDS[status] ?? status);
}

/** @param {OrderLine} order */
export function orderRow(order) {
  return h(
    "button.row.order",
    { "data-order": order.id },
    h("b", {}, order.id),
    statusTag(order.status),
    h(
      "span.muted",
      {},
      [order.from, order.to].map((end) => (end ? placeName(end) : "any depot")).join(" → "),
    ),
    h(order.late ? "span.alarm" : "span.muted", {}, order.late && "late, ", span(order.age)),
  );
}
