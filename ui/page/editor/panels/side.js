// The side panel. It is drawn again at most once a frame.

import { choose, element, field, h, onClick, patch } from "../../dom.js";
import { showValues } from "../forms/events.js";
import { write } from "../forms/values.js";
import { isPlace } from "../model/network.js";
import { editor, on, view } from "../state.js";
import { setUpProblems } from "./problems.js";
import { TABS } from "./tabs.js";

const MOST_SUGGESTED = 500;

let [isDue, shownTab] = [false, ""];

export function setUpSide() {
  for (const key of ["tab", "show"]) {
    onClick(key, (tab) => view({ tab }));
  }
  element("panel").addEventListener("change", ({ target }) => {
    if (target === element("add-machine")) {
      write(["layout", "nodes", Number(field("add-machine").value), "machine"], {});
      field("add-machine").value = "";
    }
  });
  on(["draft", "view", "project", "problems", "study", "form"], () => {
    isDue || requestAnimationFrame(show);
    isDue = true;
  });
  setUpProblems();
}

function show() {
  const { tab, draft } = editor;
  isDue = false;
  choose("tab", tab, "aria-selected");
  if (tab !== shownTab) {
    shownTab = tab;
    element("panel").replaceChildren();
  }
  patch(element("panel"), TABS[tab]());
  showValues(element("panel"));
  const places = [...(draft.layout.stations ?? []), ...draft.layout.nodes.filter(isPlace)];
  const option = (/** @type {string} */ value) => h("option", { value });
  patch(
    element("node-names"),
    places.slice(0, MOST_SUGGESTED).map(({ id }) => option(id)),
  );
  patch(
    element("fleet-names"),
    draft.fleet?.map(({ name }) => option(name ?? "agv")),
  );
}
