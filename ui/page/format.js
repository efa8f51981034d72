// Numbers and times in words. A figure with nothing to measure is a dash.

/** @typedef {number | null | undefined} Maybe */

const NONE = "–";

/** @type {(value: Maybe, digits?: number) => string} */
export function number(value, digits = 0) {
  return value == null ? NONE : formatter(digits).format(value);
}

/** @type {Intl.NumberFormat[]} */
const formatters = [];

/** @param {number} digits */
function formatter(digits) {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  formatters[digits] ??= new Intl.NumberFormat("en", options);
  return formatters[digits];
}

/** @type {(share: Maybe, digits?: number) => string} */
export function percent(share, digits = 0) {
  return share == null ? NONE : `${number(100 * share, digits)}%`;
}

/** Never rounded up to 100%, which says that none is missing. @type {typeof percent} */
export function percentOfAll(share, digits = 0) {
  return percent(share && share < 1 ? Math.min(share, 1 - 0.01 / 10 ** digits) : share, digits);
}

/** @type {(count: number, noun: string) => string} */
export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {Maybe} seconds */
export function span(seconds) {
  if (seconds == null) {
    return NONE;
  }
  if (seconds < 59.5) {
    return `${number(seconds)} s`;
  }
  const [value, unit] = seconds < 7200 ? [seconds / 60, "min"] : [seconds / 3600, "h"];
  return `${number(value, 1).replace(/\.0$/, "")} ${unit}`;
}

/** @param {Maybe} metres */
export function distance(metres) {
  if (metres == null) {
    return NONE;
  }
  return metres >= 10_000 ? `${number(metres / 1000, 1)} km` : `${number(metres)} m`;
}

/** A time on the run's clock. @type {(time: number, seconds?: boolean) => string} */
export function clockTime(time, seconds = true) {
  const whole = Math.floor(time + 1e-6);
  const two = (/** @type {number} */ value) => String(Math.floor(value) % 60).padStart(2, "0");
  const days = whole >= 2 * 86_400 ? Math.floor(whole / 86_400) : 0;
  const hours = Math.floor(whole / 3600) - 24 * days;
  return `${days ? `${days}d ` : ""}${hours}:${two(whole / 60)}${seconds ? `:${two(whole)}` : ""}`;
}

/** The least of 1, 2, 5, 10, 20 and so on that is at least `value`. @param {number} value */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

const TIME_STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600];

/** Likewise, for seconds. @param {number} seconds */
export function roundUpTime(seconds) {
  const step = [...TIME_STEPS, 43_200, 86_400].find((step) => step >= seconds);
  return step ?? 86_400 * roundUp(seconds / 86_400);
}

/** @type {(values: Iterable<number>) => number} */
export function total(values) {
  let sum = 0;
  for (const value of values) {
    sum += value;
  }
  return sum;
}

/** @type {(value: number, low: number, high: number) => number} */
export function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value));
}
