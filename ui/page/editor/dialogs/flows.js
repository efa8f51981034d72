// Reads a pasted or chosen table as flows or as an order log, and shows how it was understood.

import { withAdvice } from "../../advice.js";
import { oneAtATime, request } from "../../api.js";
import { h, patch } from "../../dom.js";
import { encoded } from "../../encoding.js";
import { counted } from "../../format.js";
import { icon } from "../../icons.js";
import { chosenFiles, TABLES } from "../files.js";
import { showValues } from "../forms/events.js";
import { fieldsOf } from "../forms/form.js";
import { reading } from "../forms/values.js";
import { lacksScale } from "../model/pictures.js";
import { unplaced, withValues } from "../model/references.js";
import { messageOf } from "../notes.js";
import { edit, editor, selection, view } from "../state.js";
import { chooseTool } from "../tools/tools.js";
import { allow, ask } from "./ask.js";

const EXAMPLE = "From\tTo\tTrips per hour\nGoods in\tStore\t12\nStore\tAssembly\t8";
const PERIODS = {
  "": "as the table says",
  "1h": "per hour",
  "8h": "per shift of 8 hours",
  "16h": "per day of 16 hours",
  "24h": "per day of 24 hours",
};
const PAUSE_MS = 250;

/** @typedef {{key: "streams" | "orders", entries: Entry[], as_read: Entry, shown: Record<string, string[]>}} Table */

/** @param {string | File} given what was pasted or dropped */
export async function askForFlows(given = "") {
  const { streams = [], orders = [] } = editor.draft;
  const text = /** @type {HTMLTextAreaElement} */ (
    h(
      "textarea",
      { rows: 9, placeholder: EXAMPLE, spellcheck: "false", wrap: "off" },
      typeof given === "string" && given,
    )
  );
  const [news, options] = [h("div.news", { "aria-live": "polite" }), h("div")];
  const chooser = h("button", { type: "button" }, icon("upload"), "Choose a CSV or Excel file");
  const periods = Object.entries(PERIODS).map(([value, words]) => h("option", { value }, words));
  const period = h("label.field", {}, "Its figures are", h("select", { name: "per" }, periods));
  const present = [
    streams.length && counted(streams.length, "flow"),
    orders.length && counted(orders.length, "order"),
  ].filter(Boolean);
  const controls = [
    h("label.field", {}, "Paste the cells from your spreadsheet, with their headings", text),
    h("div.fields", {}, period, chooser),
    h("details", {}, h("summary", {}, "More ways to read it"), options),
    present.length > 0 &&
      h(
        "label.tick",
        {},
        h("input", { type: "checkbox", name: "keep" }),
        `Keep the ${present.join(" and ")} that this variant has`,
      ),
  ];
  let file = typeof given === "string" ? null : given;
  /** @type {string[]} */
  let advised = [];
  let table = /** @type {Table | null} */ (null);
  let timer = 0;
  /** @param {HTMLFormElement} form */
  const opened = (form) => {
    const read = oneAtATime(async () => {
      const source = file ?? new File([text.value], "Pasted table");
      table = null;
      allow(form, false);
      try {
        table = source.size
          ? await tableIn(source, [
              ...(form.per.value ? [`flows.per=${form.per.value}`] : []),
              ...advised,
            ])
          : null;
        patch(news, understanding(table));
      } catch (error) {
        patch(news, h("p.callout", { role: "alert" }, withAdvice(messageOf(error), true)));
      }
      const isLog =
        table?.key === "orders" || Boolean(news.querySelector('[data-option^="orders."]'));
      patch(options, fieldsOf(isLog ? "OrderFile" : "FlowFile", ["@reading"]));
      showValues(options);
      text.placeholder = file
        ? `Reading ${file.name}. Paste here to use other cells instead.`
        : EXAMPLE;
      allow(form, Boolean(table));
    });
    Object.assign(reading, { options: {}, changed: read });
    text.addEventListener("input", () => {
      [file, advised] = [null, []];
      allow(form, false);
      clearTimeout(timer);
      timer = setTimeout(read, PAUSE_MS);
    });
    period.addEventListener("change", read);
    chooser.addEventListener("click", async () => {
      [[file], advised, text.value] = [await chosenFiles(TABLES), [], ""];
      read();
    });
    news.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.option) {
        advised.push(target.dataset.option);
        read();
      }
    });
    read();
  };
  const content = h("div.beside.even", {}, h("div.controls", {}, controls), news);
  const answer = await ask("What is carried, and how often?", "Use these flows", content, {
    wide: true,
    opened,
  });
  if (answer && table) {
    use(table, answer.has("keep"));
  }
}

/** @type {(file: File, options: string[]) => Promise<Table>} */
async function tableIn(file, options) {
  const { layout, fleet } = editor.draft;
  return request("POST", "editor/demand", {
    scenario: { layout: { ...layout, lanes: [] }, fleet },
    name: file.name,
    content: (await encoded([file]))[file.name],
    options,
    settings: reading.options,
  });
}

/** @param {Table | null} table */
function understanding(table) {
  if (!table) {
    return [
      h("h3", {}, "Any of these will do"),
      h("p", {}, h("b", {}, "A list"), " with a row for each flow: from, to, and the trips."),
      h(
        "p",
        {},
        h("b", {}, "A from-to chart"),
        " with the stations across the top and down the side.",
      ),
      h("p", {}, h("b", {}, "An order log"), " with a time, a from and a to in each row."),
      h(
        "p.muted",
        {},
        "The stations need not be on the floor yet. You place them next, one click each.",
      ),
    ];
  }
  const { key, entries, shown } = table;
  const fresh = unplaced({ layout: editor.draft.layout, [key]: entries });
  return [
    h("h3", {}, `${counted(entries.length, key === "streams" ? "flow" : "order")} read`),
    shown.warnings.map((text) => h("p.callout", {}, withAdvice(text, true))),
    fresh.length > 0 &&
      h(
        "p",
        {},
        h("b", {}, `${counted(fresh.length, "new station")} to place: `),
        fresh.slice(0, 30).join(", "),
        fresh.length > 30 && ", …",
      ),
    [...shown.lines, ...shown.notices].map((text) => h("p.muted", {}, withAdvice(text, true))),
  ];
}

/** @type {(table: Table, keeps: boolean) => void} */
function use({ key, entries, as_read }, keeps) {
  const { draft, level } = editor;
  const base = keeps ? draft : withValues(draft, { streams: undefined, orders: undefined });
  const isAlone = !base.streams?.length && !base.orders?.length;
  // A log brings its own period, which the figures are then to cover.
  const period =
    key === "streams"
      ? { duration: draft.duration ?? "8h" }
      : isAlone && !draft.products?.length && !draft.supplies?.length
        ? { duration: undefined, warmup: undefined }
        : {};
  const all = [...(base[key] ?? []), ...entries];
  edit(
    withValues(base, { ...period, [key]: all, as_read: isAlone ? as_read : undefined }),
    selection(),
  );
  const isPlaced = !unplaced(editor.draft).length;
  view({ tab: isPlaced ? "flows" : "floor" });
  chooseTool(lacksScale(draft, level) ? "scale" : isPlaced ? "select" : "station");
}
