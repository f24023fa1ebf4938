/** A request that was turned down. `reason` is the daemon's word for why. */
export class Refused extends Error {
  /** @param {{message: string, data?: {reason?: string}}} error */
  constructor(error) {
    super(error.message);
    this.reason = error.data?.reason ?? '';
  }
}

/**
 * Calls a method once. It throws Refused, or another error if no answer came, and then the method may have acted.
 * @param {string} method
 * @param {object} params
 * @param {number} patience in milliseconds
 * @returns {Promise<unknown>}
 */
export async function call(method, params = {}, patience = 12_000) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), patience);
  try {
    const response = await fetch('/rpc', {
      method: 'POST',
      headers: {'Content-Type': 'application/json'},
      body: JSON.stringify({jsonrpc: '2.0', id: 1, method, params}),
      signal: abort.signal,
    });
    const answer = await response.json();
    if (answer.error) throw new Refused(answer.error);
    return answer.result;
  } finally {
    clearTimeout(timer);
  }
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
