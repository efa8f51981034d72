// How a field's value is shown, and how what the user types becomes a value.

/** @type {Record<string, number>} */
const SECONDS_IN = { d: 86_400, h: 3600, min: 60, s: 1 };
/** @type {Record<string, string>} */
const UNIT_WORDS = { day: "d", hour: "h", hr: "h", minute: "min", m: "min", second: "s", sec: "s" };
const NUMBER = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(.*)$/i;

/** What a value can be drawn from: its name here, and its figures as multiples of the mean.
 * @type {Record<string, [string, number[]]>} */
export const SPREADS = {
  fixed: ["fixed", [1]],
  uniform: ["low; high", [0.5, 1.5]],
  triangular: ["low; usual; high", [0.5, 1, 1.5]],
  exponential: ["exponential", [1]],
  lognormal: ["mean; deviation", [1, 0.25]],
  choice: ["one of", [0.5, 1.5]],
};

/** @param {number} value */
const plain = (value) => Number(value.toPrecision(12));

/** @param {unknown} value */
export function spreadOf(value) {
  return value && typeof value === "object" ? Object.keys(value)[0] : "fixed";
}

/** @type {(value: any) => any[]} */
function figuresOf(value) {
  return [spreadOf(value) === "fixed" ? value : Object.values(value)[0]].flat();
}

/** @type {(spread: string, figures: any[]) => any} */
function drawn(spread, figures) {
  return spread === "fixed"
    ? figures[0]
    : { [spread]: spread === "exponential" ? figures[0] : figures };
}

/** About the same mean, spread in another way. @type {(field: Field, value: any, spread: string) => any} */
export function respread(field, value, spread) {
  const isTime = field.kind === "time";
  const figures = figuresOf(value ?? field.fallback ?? 0).map((it) => (isTime ? seconds(it) : it));
  const own = spreadOf(value) === "lognormal" ? figures.slice(0, 1) : figures;
  const mean = own.reduce((sum, it) => sum + it) / own.length || 10;
  const fitted = (/** @type {number} */ it) => (isTime ? plain(it) : Math.max(1, Math.round(it)));
  return drawn(
    spread,
    SPREADS[spread][1].map((times) => fitted(times * mean)),
  );
}

/** Of a time as the scenario spells it. @param {number | string} time */
function seconds(time) {
  const [, figure, unit] = NUMBER.exec(String(time).trim()) ?? [];
  return Number(figure) * SECONDS_IN[unit?.toLowerCase() || "s"];
}

/** @param {number | string} time */
function timeInWords(time) {
  const whole = seconds(time);
  const fits = (/** @type {string} */ it) =>
    whole >= SECONDS_IN[it] && (2 * whole) % SECONDS_IN[it] === 0;
  const unit =
    ["h", "min"].find((it) => fits(it) && (it === "h" || whole >= 120 || whole === 60)) ?? "s";
  return Number.isNaN(whole) ? String(time) : `${plain(whole / SECONDS_IN[unit])} ${unit}`;
}

/** @type {(field: Field, value: any) => string} */
function oneShown({ kind }, value) {
  if (kind === "rate") {
    const [figure, unit] = String(value).split("/");
    return String(plain((Number(figure) * 3600) / SECONDS_IN[unit?.trim()]) || figure);
  }
  return kind === "time"
    ? timeInWords(value)
    : String(kind === "share" ? plain(100 * value) : value);
}

/** @type {(field: Field, value: any) => string} */
export function shown(field, value) {
  if (value === undefined || value === null || field.kind === "json") {
    return value == null ? "" : JSON.stringify(value);
  }
  const parts = (field.drawn ? figuresOf(value) : [value].flat()).map((it) => oneShown(field, it));
  const isWordy = field.kind === "text" && !parts.some((part) => part.includes(","));
  return parts.join(isWordy ? ", " : "; ");
}

/** The number and what follows it. A comma is the decimal mark, unless that is in doubt.
 * @type {(text: string) => [number, string]} */
function figureIn(text) {
  const [, figure, rest] = NUMBER.exec(text.replace(/(?<=\d)[\s'](?=\d{3}\b)/g, "")) ?? [];
  if (figure === undefined) {
    throw new Error(`“${text}” is not a number.`);
  }
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(figure) || /^[.,]/.test(rest)) {
    throw new Error(`“${text}” can be read in two ways. Write it without a mark for thousands.`);
  }
  return [Number(figure.replace(",", ".")), rest.toLowerCase()];
}

/** @param {string} word */
function timeUnit(word) {
  const unit = UNIT_WORDS[word.replace(/(?<=..)s$/, "")] ?? word.replace("mins", "min");
  if (!Object.hasOwn(SECONDS_IN, unit)) {
    throw new Error("Write a time like 20 s, 15 min or 8 h.");
  }
  return unit;
}

/** @type {(field: Field, text: string, bareUnit: string) => any} */
function oneParsed(field, text, bareUnit) {
  if (field.kind === "text") {
    return text;
  }
  const [figure, unit] = figureIn(text);
  const { kind, least, above, most } = field;
  if (kind === "time" || kind === "rate") {
    if (figure < 0) {
      throw new Error("It cannot be negative.");
    }
    const per = unit.replace(/^(\/|per)\s*/, "") || "h";
    return kind === "rate"
      ? `${figure}/${timeUnit(per)}`
      : `${figure}${timeUnit(unit || bareUnit)}`;
  }
  if (unit && unit !== field.unit.toLowerCase()) {
    throw new Error(`Give the number alone${field.unit && `, in ${field.unit}`}.`);
  }
  const value = kind === "share" ? plain(figure / 100) : figure;
  /** @type {[boolean, string][]} */
  const faults = [
    [Boolean(field.whole) && !Number.isSafeInteger(value), "a whole number"],
    [least != null && value < least, `${oneShown(field, least)} or more`],
    [above != null && value <= above, `more than ${oneShown(field, above)}`],
    [most != null && value > most, `at most ${oneShown(field, most)}`],
  ];
  const fault = faults.find(([applies]) => applies);
  if (fault) {
    throw new Error(`It must be ${fault[1]}.`);
  }
  return value;
}

/**
 * Undefined for an empty field. A time without a unit keeps the one that the field showed.
 * @type {(field: Field, typed: string, before: any, isName: (text: string) => boolean) => any}
 */
export function parsed(field, typed, before, isName) {
  const text = typed.trim();
  if (!text && field.required) {
    throw new Error("It cannot be left empty.");
  }
  if (!text || field.kind === "json") {
    return text ? JSON.parse(text) : undefined;
  }
  const isList = (field.many || field.drawn) && !isName(text);
  const between = field.kind !== "text" ? /;|,\s|\sto\s/ : text.includes(";") ? ";" : ",";
  const parts = (isList ? text.split(between) : [text]).map((it) => it.trim()).filter(Boolean);
  const [own, was] = [text, shown(field, before)].map((it) => /[a-z]+$/i.exec(it)?.[0]);
  const bareUnit = own?.toLowerCase() ?? was ?? (field.unit || "s");
  const values = parts.map((part) => oneParsed(field, part, bareUnit));
  if (!field.drawn) {
    return field.many ? values : values[0];
  }
  const kept = spreadOf(before);
  const fits = kept === "choice" ? values.length > 1 : SPREADS[kept][1].length === values.length;
  return drawn(
    fits ? kept : (["fixed", "uniform", "triangular"][values.length - 1] ?? "choice"),
    values,
  );
}
