/** A request that was turned down. `reason` is the daemon's word for why. */
export class Refused extends Error {
  /** @param {{message: string, data?: {reason?: string}}} error */
  constructor(error) {
    super(error.message);
    this.reason = error.data?.reason ?? '';
  }
}

/**
 * Fetches JSON. It throws Refused, or another error if no answer came.
 * @param {string} path
 * @param {number} patience in milliseconds
 * @param {RequestInit} [request]
 * @returns {Promise<any>}
 */
export async function fetchJson(path, patience, request) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), patience);
  try {
    const answer = await (await fetch(path, {...request, signal: abort.signal})).json();
    if (answer.error) throw new Refused(answer.error);
    return answer;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Calls a method once. If no answer comes, the method may still have acted.
 * @param {string} method
 * @param {object} params
 * @returns {Promise<unknown>}
 */
export async function call(method, params = {}, patience = 12_000) {
  const body = JSON.stringify({jsonrpc: '2.0', id: 1, method, params});
  return (await fetchJson('rpc', patience, {method: 'POST', headers: {'Content-Type': 'application/json'}, body})).result;
}

/**
 * @template {keyof import('./types.js').Results} Method
 * @param {Method} method
 * @param {object} [params]
 * @param {number} [patience]
 */
export async function ask(method, params, patience) {
  return /** @type {import('./types.js').Results[Method]} */ (await call(method, params, patience));
}
