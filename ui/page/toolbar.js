// The controls along the top.

import { app, focused, on } from "./app.js";
import { element, field, fill, h, patch } from "./dom.js";
import { restart, setBeside, start } from "./session.js";

// The values of options that are no name: a scenario's or a policy's name is never empty.
const OWN = "";
const NO_RIVAL = " ";

export function setUpToolbar() {
  onChange("scenario", (value) => start({ scenario: value }));
  onChange("policy", (value) => restart({ policy: value || null }));
  onChange("vehicles", (value) => restart({ vehicles: Number(value) }));
  onChange("demand", (value) => restart({ demand: Number(value) / 100 }));
  onChange("seed", (value) => restart({ seed: Number(value) }));
  onChange("rival", (value) =>
    setBeside(() => (value === NO_RIVAL ? null : { policy: value || null })),
  );
  for (const form of document.forms) {
    form.addEventListener("submit", (event) => event.preventDefault());
  }
  on(["runs"], showOptions);
  on(["runs", "state", "view"], showValues);
  showOptions();
}

/**
 * Waits a moment after a number changes, as its arrows may be clicked several times.
 * @type {(id: string, act: (value: string) => Promise<void>) => void}
 */
export function onChange(id, act) {
  const input = field(id);
  let timer = 0;
  input.addEventListener("input", () => input.setAttribute("data-typed", ""));
  input.addEventListener("change", () => {
    input.removeAttribute("data-typed");
    const { value } = input;
    const apply = async () => {
      await act(value);
      input.removeAttribute("data-pending");
      showValues();
    };
    clearTimeout(timer);
    if (input.reportValidity() && (app.runs.length || id === "scenario")) {
      input.setAttribute("data-pending", "");
      timer = setTimeout(apply, input.type === "number" ? 350 : 0);
    }
  });
}

/** @param {Record<string, string>} choices */
function options(choices) {
  return Object.entries(choices).map(([name, title]) => h("option", { value: name, title }, name));
}

function showOptions() {
  const { scenarios, policies } = app.choices;
  const floor = app.runs[0]?.floor;
  const opened =
    floor &&
    listedName() === OWN &&
    h("option", { value: OWN, disabled: true }, floor.name, floor.replay && " (replay)");
  patch(element("scenario"), opened, options(scenarios));
  const own = app.runs.map((run) => run.floor.policy).find((name) => !(name in policies));
  const all = () => [own && h("option", { value: OWN }, own), options(policies)];
  patch(element("policy"), all());
  patch(element("rival"), h("option", { value: NO_RIVAL }, "nothing"), all());
}

function listedName() {
  const label = app.runs[0].info.label;
  return label in app.choices.scenarios ? label : OWN;
}

function showValues() {
  const [run, other] = app.runs;
  if (!run) {
    return;
  }
  const policy = (/** @type {Run} */ { floor }) =>
    floor.policy in app.choices.policies ? floor.policy : OWN;
  const demand = (/** @type {Run} */ { floor }) => Math.round(100 * floor.demand);
  fill("scenario", listedName());
  fill("policy", policy(run));
  fill("vehicles", run.floor.vehicles.length);
  fill("demand", demand(run));
  fill("seed", run.floor.seed);
  fill("rival", other ? policy(other) : NO_RIVAL);
  fill("other-vehicles", (other ?? run).floor.vehicles.length);
  fill("other-demand", demand(other ?? run));
  const shown = focused() ?? run;
  const { project, variant } = (other ?? run).info;
  const source = new URLSearchParams(project ? { project, variant } : { like: shown.id });
  element("edit").setAttribute("href", `editor?${source}`);
  if (["failed", "cancelled"].includes(shown.state.status)) {
    element("download").removeAttribute("href");
  } else {
    element("download").setAttribute("href", `api/runs/${shown.id}/files.zip`);
  }
}
