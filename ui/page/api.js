// Requests to the server.

/** The server's own words for why it refused. */
export class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
export async function request(method, path, body) {
  const headers = { "content-type": "application/json" };
  const options = { method, headers, body: body && JSON.stringify(body) };
  const response = await fetch(`api/${path}`, options).catch(() => {
    throw new Refusal("The server does not answer. Is agvsim still running?", 0);
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) {
    throw new Refusal(answer.detail ?? `The server answered ${response.status}.`, response.status);
  }
  return answer;
}

/** @type {(path: string, query?: Record<string, string>) => Promise<any>} */
export function get(path, query) {
  return request("GET", query ? `${path}?${new URLSearchParams(query)}` : path);
}

/**
 * Calls `work` again if it was asked for while it ran, but never twice at once.
 * @param {() => Promise<unknown>} work
 */
export function oneAtATime(work) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) {
      return;
    }
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = false;
    }
  };
}
