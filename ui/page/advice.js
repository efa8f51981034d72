// A reader's advice names options as the command line takes them. The page makes buttons of them.

import { h } from "./dom.js";

const OPTION = /--set (?:"([^"]+)"|([\w.]+=[\w.:-]*\w))/;
const BLANK = /\b(TITLE|KEY|FILE|THIS_FILE)\b|=\w+\.csv$/; // for the user to fill in

/**
 * With `canApply`, an option is a button with the attribute data-option. Backticks mark a key.
 * @type {(text: string, canApply?: boolean) => Child}
 */
export function withAdvice(text, canApply = false) {
  const found = OPTION.exec(text);
  if (!found) {
    return text.split("`").map((part, index) => (index % 2 ? h("code", {}, part) : part));
  }
  const option = found[1] ?? found[2];
  const [key, ...value] = option.split("=");
  const words = `${key.replace(/^\w+\./, "").replace(/[._]/g, " ")}: ${value.join("=")}`;
  return [
    withAdvice(text.slice(0, found.index)),
    canApply && !BLANK.test(option)
      ? h("button.option", { type: "button", "data-option": option }, words)
      : h("code", {}, `${key}: ${value.join("=")}`),
    withAdvice(text.slice(found.index + found[0].length), canApply),
  ];
}
