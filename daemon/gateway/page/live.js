// Follows the status, and says that it is unknown whenever it is not known to be fresh.

import {Refused, call, fetchJson} from './api.js';
import {mayStream} from './turns.js';

/** @typedef {import('./types.js').View} View */

// The gateway sends an event each second. All times here are in milliseconds.
const freshFor = 2500;
const connectFor = 6000;
const retryAfter = 1000;
const askEvery = 400;

let elapsed = 0;
let lastRunning = performance.now();
let lastWall = Date.now();

/** A clock that never goes back, and that runs on through sleep. Neither of the browser's does both. */
function now() {
  const [running, wall] = [performance.now(), Date.now()];
  const passed = running - lastRunning;
  elapsed += wall - lastWall > passed + 100 ? wall - lastWall : passed;
  [lastRunning, lastWall] = [running, wall];
  return elapsed;
}

/** @param {(view: View) => void} show is called with each change */
export function follow(show) {
  /** @type {View} */
  let view = {status: null, why: 'connecting', session: null};
  /** @type {AbortController | null} */
  let attempt = null;
  // With an attempt, when it is given up. Without one, when the next begins.
  let deadline = 0;
  let isStreaming = /** @type {boolean?} */ (null);

  /** @param {Partial<View>} change */
  const update = (change) => show((view = {...view, ...change}));

  /**
   * @param {View['why']} why
   * @param {number} wait before the next attempt
   */
  function lose(why, wait) {
    attempt?.abort();
    attempt = isStreaming = null;
    deadline = now() + wait;
    update({status: null, why});
  }

  /**
   * @param {string} data
   * @param {number} sentAt at the earliest
   */
  function take(data, sentAt) {
    const status = JSON.parse(data);
    deadline = sentAt + freshFor;
    if (now() >= deadline) lose('gateway', 0);
    else update(status.state === 'unknown' ? {status: null, why: 'daemon'} : {status});
  }

  /** @param {AbortSignal} signal */
  function stream(signal) {
    const source = new EventSource('events');
    signal.onabort = () => source.close();
    source.onerror = () => lose('gateway', retryAfter);
    // An event's id is the age of its stream, which tells the earliest that it can have been sent. So one that was long
    // on its way is not taken for news. The 1 % makes up for clocks that drift apart.
    let [sentAt, lastId] = [now(), 0];
    source.onmessage = (event) => {
      const id = Number(event.lastEventId);
      [sentAt, lastId] = [Math.min(now(), sentAt + (id - lastId) * 1.01), id];
      take(event.data, sentAt);
    };
    source.addEventListener('away', source.onmessage);
  }

  /** @param {AbortSignal} signal */
  async function poll(signal) {
    try {
      while (!signal.aborted) {
        const askedAt = now();
        const event = await (await fetch('events?once=1', {signal})).text();
        if (!signal.aborted) take(event.slice(event.indexOf('data: ') + 6), askedAt);
        await new Promise((go) => setTimeout(go, askEvery));
      }
    } catch {
      if (!signal.aborted) lose('gateway', retryAfter);
    }
  }

  function listen() {
    attempt?.abort();
    attempt = new AbortController();
    isStreaming = mayStream();
    void (isStreaming ? stream : poll)(attempt.signal);
  }

  // Behind a proxy that the gateway does not know, the status would come and STOP would be refused. So a request of
  // STOP's kind is tried first.
  async function connect() {
    const {signal} = (attempt = new AbortController());
    deadline = now() + connectFor;
    try {
      const session = await fetchJson('session', connectFor);
      await call('info', {}, 1000).catch((error) => {
        if (error.reason === 'not_allowed') throw error;
      });
      if (signal.aborted) return;
      update({session});
      listen();
    } catch (error) {
      const reason = error instanceof Refused ? error.reason : '';
      if (signal.aborted) return;
      if (reason === 'no_credential') lose('unpaired', Infinity);
      else lose(reason === 'not_allowed' ? 'foreign' : 'gateway', retryAfter);
    }
  }

  function check() {
    if (isStreaming !== null && isStreaming !== mayStream()) listen();
    if (now() < deadline || document.hidden) return;
    if (attempt) lose('gateway', 0);
    void connect();
  }

  // A page that is hidden may be frozen, and shown again before any script runs.
  const restart = () => {
    lose('connecting', 0);
    check();
  };
  document.addEventListener('visibilitychange', restart);
  document.addEventListener('resume', restart);
  setInterval(check, 100);
  // The session has the gateway's own warnings, which come and go.
  setInterval(() => view.status && fetchJson('session', 2000).then((session) => update({session}), () => {}), 5000);
  restart();
}
