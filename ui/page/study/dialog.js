// Starts a comparison or a sizing of the run's scenario, and follows it.

import { get, Refusal, request } from "../api.js";
import { app, caption, focused } from "../app.js";
import { choose, element, field, h, onClick, patch } from "../dom.js";
import { counted, percent } from "../format.js";
import { start } from "../session.js";
import { findings } from "./findings.js";
import { addSizingFields, mostRuns, prepareSizing, sizingQuestion } from "./sizing.js";

const POLL_MS = 400;

let question = "compare";
/** @type {Study | null} */
let study = null;
let figure = "";
let refusal = "";
/** The run that the form was last filled in for. */
let subject = "";
let timer = 0;

export function setUpStudy() {
  const dialog = /** @type {HTMLDialogElement} */ (element("study"));
  addSizingFields();
  element("open-study").addEventListener("click", () => {
    prepare();
    dialog.showModal();
  });
  element("close-study").addEventListener("click", () => dialog.close());
  element("question").addEventListener("submit", begin);
  element("question").addEventListener("input", showMostRuns);
  onClick("question", ask);
  onClick("figure", (key) => {
    figure = key;
    show();
  });
  onClick("stop-study", () => request("POST", `studies/${study?.id}/cancel`).catch(refused));
  onClick("replay", (settings) => {
    dialog.close();
    start({ like: study?.id, ...JSON.parse(settings) });
  });
  ask(question);
  follow();
}

/** @param {string} kind */
function ask(kind) {
  question = kind;
  choose("question", kind);
  for (const id of ["compare", "size"]) {
    Object.assign(element(id), { hidden: id !== kind, disabled: id !== kind });
  }
  showMostRuns();
}

function prepare() {
  const run = focused();
  field("start-study").disabled = !run;
  if (!run || run.id === subject) {
    return;
  }
  subject = run.id;
  const { floor } = run;
  const facts = [
    floor.name,
    app.runs.length > 1 ? `run ${"AB"[app.side]} (${caption(app.side)})` : `policy ${floor.policy}`,
    counted(floor.vehicles.length, "vehicle"),
    floor.demand !== 1 && `${percent(floor.demand)} demand`,
  ];
  element("study-subject").textContent = facts.filter(Boolean).join(" · ");
  const chosen = floor.rivals ?? ["insertion", "nearest"];
  const names = new Set([...chosen, ...Object.keys(app.choices.policies)]);
  element("policies").replaceChildren(
    ...[...names].map((name) => {
      const box = h("input", { type: "checkbox", value: name, checked: chosen.includes(name) });
      return h("label", { title: app.choices.policies[name] }, box, name);
    }),
  );
  const fleets = new Set(floor.vehicles.map(({ id }) => id.replace(/-\d+$/, "")));
  prepareSizing(fleets.size, floor.vehicles.length);
  showMostRuns();
}

function chosenPolicies() {
  const boxes = [...element("policies").querySelectorAll("input")];
  return boxes.filter((box) => box.checked).map((box) => box.value);
}

function showMostRuns() {
  mostRuns(question === "size", question === "size" ? 1 : chosenPolicies().length);
}

async function begin() {
  const policies = chosenPolicies();
  const run = /** @type {Run} */ (focused());
  field("start-study").disabled = true;
  try {
    if (question !== "size" && policies.length < 2) {
      throw new Error("Choose two or more policies.");
    }
    const replications = Number(field("replications").value);
    const asked = question === "size" ? sizingQuestion() : { policies, replications };
    if (study?.status === "simulating") {
      await request("POST", `studies/${study.id}/cancel`);
    }
    const { id } = await request("POST", "studies", {
      like: run.id,
      ...run.info.settings,
      ...asked,
    });
    sessionStorage.setItem("study", id); // so that it outlasts a reload
    [figure, refusal] = ["", ""];
    await follow();
  } catch (error) {
    refused(error);
  }
  field("start-study").disabled = false;
}

/** @param {unknown} error */
function refused(error) {
  refusal = error instanceof Error ? error.message : String(error);
  show();
}

async function follow() {
  clearTimeout(timer);
  const id = sessionStorage.getItem("study");
  try {
    const news = id && (await get(`studies/${id}`));
    if (id !== sessionStorage.getItem("study")) {
      return; // a newer one has begun, and is followed
    }
    study = news;
  } catch (error) {
    if (error instanceof Refusal && error.status === 404) {
      sessionStorage.removeItem("study");
      study = null;
    }
  }
  if (study?.status === "simulating") {
    timer = setTimeout(follow, POLL_MS);
  }
  show();
}

function show() {
  patch(
    element("findings"),
    refusal && h("p.callout", { role: "alert" }, refusal),
    findings(study, figure),
  );
  const progress =
    study?.status === "simulating" ? ` ${percent(study.done / (study.planned || 1))}` : "";
  patch(/** @type {Element} */ (element("open-study").lastElementChild), `Study${progress}`);
}
