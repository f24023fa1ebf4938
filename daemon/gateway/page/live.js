// Follows the status, and says that it is unknown whenever it is not known to be fresh.

/** @typedef {import('./types.js').View} View */

// The gateway sends an event each second. All times here are in milliseconds.
const freshFor = 2500;
const connectFor = 6000;
const retryAfter = 1000;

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
  let view = {status: null, why: 'connecting', role: null};
  /** @type {AbortController | null} */
  let attempt = null;
  // With an attempt, when it is given up. Without one, when the next begins.
  let deadline = 0;

  /** @param {Partial<View>} change */
  const update = (change) => show((view = {...view, ...change}));

  /**
   * @param {View['why']} why
   * @param {number} wait before the next attempt
   */
  function lose(why, wait) {
    attempt?.abort();
    attempt = null;
    deadline = now() + wait;
    update({status: null, why});
  }

  /** @param {AbortSignal} signal */
  function listen(signal) {
    const source = new EventSource('/events');
    signal.onabort = () => source.close();
    source.onerror = () => lose('gateway', retryAfter);

    // An event's id is the age of its stream, which tells the earliest that it can have been sent. So one that was long
    // on its way is not taken for news. The 1 % makes up for clocks that drift apart.
    let [sentAt, lastId] = [now(), 0];
    /**
     * @param {MessageEvent<string>} event
     * @param {Partial<View>} news
     */
    const take = (event, news) => {
      const id = Number(event.lastEventId);
      [sentAt, lastId] = [Math.min(now(), sentAt + (id - lastId) * 1.01), id];
      deadline = sentAt + freshFor;
      if (now() < deadline) update(news);
      else lose('gateway', 0);
    };
    source.onmessage = (event) => take(event, {status: JSON.parse(event.data)});
    source.addEventListener('away', (event) => take(event, {status: null, why: 'daemon'}));
  }

  async function connect() {
    const {signal} = (attempt = new AbortController());
    deadline = now() + connectFor;
    try {
      const response = await fetch('/session', {signal});
      const session = await response.json();
      if (signal.aborted) return;
      if (session.error?.data?.reason === 'no_credential') return lose('unpaired', Infinity);
      if (!response.ok) return lose('gateway', retryAfter);
      update({role: session.role});
      listen(signal);
    } catch {
      if (!signal.aborted) lose('gateway', retryAfter);
    }
  }

  function check() {
    if (now() < deadline || document.hidden) return;
    if (attempt) lose('gateway', 0);
    void connect();
  }

  // A page that is hidden may be frozen, and shown again before any script runs. Nor may it keep one of the six
  // connections that a browser allows, since STOP needs one.
  const restart = () => {
    lose('connecting', 0);
    check();
  };
  document.addEventListener('visibilitychange', restart);
  document.addEventListener('resume', restart);
  setInterval(check, 100);
  restart();
}
