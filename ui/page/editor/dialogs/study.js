// Compares variants or sizes their fleets, follows the study, and shows those that were kept.

import { get, request } from "../../api.js";
import { choose, element, field, h, onClick, patch } from "../../dom.js";
import { counted, total } from "../../format.js";
import { findings } from "../../study/findings.js";
import {
  addSizingFields,
  mostRuns,
  prepareSizing,
  showSizing,
  sizingQuestion,
} from "../../study/sizing.js";
import { attempt, messageOf } from "../notes.js";
import { addressOf } from "../project/address.js";
import { ready } from "../project/checking.js";
import { addVariant, catchUp } from "../project/variants.js";
import { edit, editor, emit, on } from "../state.js";

const POLL_MS = 400;
const MOST_VARIANTS = 8;

let question = "size";
/** The one in the dialog. @type {Answer | null} */
let shown = null;
let [figure, refusal, timer] = ["", "", 0];

const dialog = () => /** @type {HTMLDialogElement} */ (element("study"));

export function setUpStudy() {
  addSizingFields();
  element("close-study").addEventListener("click", () => dialog().close());
  element("question").addEventListener("input", showMostRuns);
  element("question").addEventListener("submit", (event) => {
    event.preventDefault();
    begin();
  });
  onClick("question", ask);
  onClick("figure", (key) => {
    figure = key;
    show();
  });
  onClick("size-all", () => {
    ask("size");
    /** @type {HTMLFormElement} */ (element("question")).requestSubmit();
  });
  onClick("adopt", () => {
    edit({ ...editor.draft, fleet: sizedFleet()?.fleet ?? editor.draft.fleet });
    dialog().close();
  });
  onClick("stop-study", () => request("POST", `studies/${shown?.id}/cancel`).catch(refused));
  onClick("replay", (settings) => replay(JSON.parse(settings)).catch(refused));
  onClick("study", (name) => attempt("", () => reopen(name)));
  on(["opened"], follow);
}

/** The open variant against the first, or the first against all. */
function usualVariants() {
  const { variants, variant } = editor;
  return variant === variants[0] ? variants.slice(0, MOST_VARIANTS) : [variants[0], variant];
}

export async function compare() {
  if (editor.variants.length < 2) {
    await addVariant();
  } else if (await open("compare")) {
    await begin();
  }
}

export function size() {
  return open("size");
}

/** @param {string} kind */
function open(kind) {
  return attempt("", async () => {
    await ready();
    const fleets = (editor.draft.fleet ?? []).map((fleet) => fleet.count ?? 1);
    prepareSizing(fleets.filter(Boolean).length, total(fleets));
    shown = editor.running;
    present(kind, usualVariants());
    field("start-study").focus();
    return true;
  });
}

/** One that was kept, or with no name the one that is running. @param {string} name */
async function reopen(name) {
  const kept = name && (await get(addressOf("files", "studies", name, "answer.json")));
  shown = kept ? { ...kept, status: "done", kept: name } : editor.running;
  if (shown) {
    showSizing(shown.question);
    present(shown.question.targets.length ? "size" : "compare", shown.question.variants);
  }
}

/** @type {(kind: string, chosen: string[]) => void} */
function present(kind, chosen) {
  const boxes = editor.variants.map((name) =>
    h(
      "label.tick",
      {},
      h("input", { type: "checkbox", value: name, checked: chosen.includes(name) }),
      name,
    ),
  );
  element("studied").replaceChildren(h("legend", {}, "Variants"), ...boxes);
  element("studied").hidden = boxes.length < 2;
  element("question").classList.toggle("has-one-variant", boxes.length < 2);
  element("study-subject").textContent = editor.project;
  [figure, refusal] = ["", ""];
  ask(kind);
  show();
  dialog().showModal();
}

/** @param {string} kind */
function ask(kind) {
  question = kind;
  choose("question", kind);
  element("study-title").textContent = kind === "size" ? "Size the fleet" : "Compare";
  Object.assign(element("size"), { hidden: kind !== "size", disabled: kind !== "size" });
  showMostRuns();
}

function chosenVariants() {
  const boxes = [...element("studied").querySelectorAll("input")];
  return boxes.filter((box) => box.checked).map((box) => box.value);
}

function showMostRuns() {
  mostRuns(question === "size", chosenVariants().length);
}

async function begin() {
  const variants = chosenVariants();
  field("start-study").disabled = true;
  try {
    const least = question === "size" ? 1 : 2;
    if (variants.length < least || variants.length > MOST_VARIANTS) {
      throw new Error(`Choose ${least} to ${counted(MOST_VARIANTS, "variant")}.`);
    }
    const asked =
      question === "size"
        ? sizingQuestion()
        : { replications: Number(field("replications").value) };
    [figure, refusal, shown] = ["", "", null];
    patch(element("findings"), h("p.empty.muted", {}, "Starting…"));
    const { id } = await request("POST", addressOf("studies"), { variants, ...asked });
    await follow(id);
  } catch (error) {
    refused(error);
  }
  field("start-study").disabled = false;
}

/** @param {unknown} error */
function refused(error) {
  refusal = messageOf(error);
  show();
}

/** @param {unknown} [id] of a study that the dialog is to show from now on */
async function follow(id) {
  clearTimeout(timer);
  const before = editor.running;
  /** @type {Answer | null} */
  const latest = await get(addressOf("studies", "latest")).catch(() => before);
  editor.running = latest?.status === "simulating" ? latest : null;
  if (latest && [id, shown?.id].includes(latest.id)) {
    shown = latest;
  } else if (before && !latest && shown === before) {
    shown = {
      ...before,
      status: "failed",
      error: "The server was restarted. Start the study again.",
    };
  }
  show();
  emit("study");
  if (editor.running) {
    clearTimeout(timer);
    timer = setTimeout(follow, POLL_MS);
  } else if (latest?.kept) {
    await catchUp().catch(() => {});
  }
}

/** The fleet that the study found for the open variant, unless it has that already. */
function sizedFleet() {
  const { variant, draft } = editor;
  const isOwn = shown?.status === "done" && shown.question.variants.includes(variant);
  const answer = (isOwn ? shown?.summary?.answers : [])?.find(
    (it) => !it.case || it.case === variant,
  );
  if (!answer?.vehicles) {
    return null;
  }
  const before = draft.fleet ?? [];
  const fleet = before.map((it) => ({ ...it, count: answer.fleets[it.name ?? "agv"] ?? it.count }));
  const differs = fleet.some(({ count }, at) => (count ?? 1) !== (before[at].count ?? 1));
  return differs ? { fleet, words: answer.fleet_words } : null;
}

function show() {
  const files = shown?.kept && `api/${addressOf("files", "studies", shown.kept)}`;
  const isCompared = shown?.status === "done" && !shown.question.targets.length;
  const words = shown?.question.variants.length === 2 ? "Size both" : "Size them all";
  const sized = sizedFleet();
  const adoption =
    sized && h("button.primary", { "data-adopt": "" }, `Use ${sized.words} in “${editor.variant}”`);
  const eachFleet = shown?.question.variants[1] && h("b", {}, shown.headline);
  const more = isCompared ? h("button", { "data-size-all": "" }, words) : [adoption, eachFleet];
  patch(
    element("findings"),
    refusal && h("p.callout", { role: "alert" }, refusal),
    findings(shown && files ? { ...shown, files } : shown, figure, more),
  );
}

/** Leaves for the dashboard, with one of the study's runs. @param {Entry} settings */
async function replay({ scenario, ...settings }) {
  const { kept, question } = /** @type {Answer} */ (shown);
  const file = scenario ?? `variants/${question.variants[0]}.json`;
  const source = {
    project: editor.project,
    scenario: kept ? `studies/${kept}/${file}` : file.replace("variants/", ""),
  };
  const { id } = await request("POST", "runs", { ...source, ...settings, speed: 20 });
  location.assign(`./?${new URLSearchParams({ run: id })}`);
}
