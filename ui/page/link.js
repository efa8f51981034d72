// The websocket that brings frames and figures. It reconnects by itself.

import { get } from "./api.js";
import { app, emit } from "./app.js";
import { hint, report, showMessage } from "./notes.js";

const GONE = 4404;
const LONGEST_RETRY_MS = 3000;

/** @type {WebSocket | null} */
let socket = null;
let retry = 0;

/**
 * Follows `app.runs`, in place of whatever was followed before.
 * @param {() => void} onGone called if the server no longer has them
 */
export function connect(onGone, delay = 250) {
  clearTimeout(retry);
  socket?.close();
  const { runs } = app;
  const address = new URL(`api/runs/${runs[0].id}/watch`, location.href);
  address.protocol = address.protocol.replace("http", "ws");
  address.search = runs[1] ? `beside=${runs[1].id}` : "";
  const own = new WebSocket(address);
  socket = own;
  let wait = delay;
  own.onopen = () => {
    wait = 250;
    hint("link", "");
  };
  own.onmessage = ({ data }) => {
    if (own === socket) {
      own.send(""); // asks for the next
      receive(runs, JSON.parse(data));
    }
  };
  own.onclose = ({ code }) => {
    if (own === socket && code === GONE) {
      onGone();
    } else if (own === socket) {
      hint("link", "The connection is lost. Reconnecting…");
      retry = setTimeout(() => connect(onGone, Math.min(2 * wait, LONGEST_RETRY_MS)), wait);
    }
  };
}

/** @type {(runs: Run[], message: Record<string, any>) => void} */
function receive(runs, message) {
  app.clock = message.clock ?? app.clock;
  runs.forEach((run, side) => {
    run.frame = message[`frame${side}`] ?? run.frame;
    run.figures = message[`figures${side}`] ?? run.figures;
    run.state = message[`state${side}`] ?? run.state;
    if (run.state.status !== run.info.status) {
      run.info.status = run.state.status;
      learnOutcome(run).catch(report);
    }
  });
  for (const topic of /** @type {const} */ (["clock", "state", "frame", "figures"])) {
    if (Object.keys(message).some((key) => key.startsWith(topic))) {
      emit(topic);
    }
  }
}

/** @param {Run} run */
async function learnOutcome(run) {
  if (run.state.error) {
    showMessage(run.state.error);
  }
  if (run.state.status === "done") {
    run.info = await get(`runs/${run.id}`);
    emit("figures");
  }
}
