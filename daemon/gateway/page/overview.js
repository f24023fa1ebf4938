// For the owner: the loads of late, what is due, whether the records verify, and the lamp's wear.

import {ask} from './api.js';
import {button, facts, make} from './dom.js';
import {plot} from './plot.js';
import {isDone} from './records.js';
import {amount, dayOf, explain, filled, inEnglish, language, named, say, warningWords, when} from './words.js';

const dayCount = 14;

/** @type {(title: string, ...content: (Node | string)[]) => HTMLElement} */
const section = (title, ...content) => make('section', 'part', make('h2', '', title), ...content);

async function loads() {
  // Days are counted from noon UTC, so that a change of the clocks neither repeats nor skips one.
  const noon = Date.parse(`${dayOf(Date.now())}T12:00Z`);
  const days = new Map(Array.from({length: dayCount}, (_, place) => [new Date(noon - (dayCount - 1 - place) * 864e5).toISOString().slice(0, 10), [0, 0]]));
  const [since] = days.keys();
  for (let before = /** @type {number | null | undefined} */ (undefined); before !== null;) {
    const {cycles, next} = /** @type {import('./types.js').Results['history']} */ (await ask('history', {since, before, limit: 200}));
    for (const cycle of cycles) {
      const counts = days.get(dayOf(cycle.started_at));
      if (counts && !cycle.trial) ++counts[isDone(cycle) ? 0 : 1];
    }
    before = next;
  }

  const most = Math.max(1, ...[...days.values()].map(([whole, short]) => whole + short));
  /** @type {(count: number, kind: string) => HTMLElement | string} */
  const bar = (count, kind) => {
    const element = make('i', kind);
    element.style.height = `${(68 * count) / most}%`;
    return count > 0 ? element : '';
  };
  const columns = [...days].map(([day, [whole, short]]) => Object.assign(
    make('li', '', make('span', '', String(whole + short || '')), bar(short, 'short'), bar(whole, ''), make('span', '', String(Number(day.slice(8))))),
    {title: `${day}: ${say.outcomes.completed} ${whole}, ${say.notFinished} ${short}`}));
  const total = (/** @type {number} */ place) => [...days.values()].reduce((sum, counts) => sum + counts[place], 0);
  return section(filled(say.loads, dayCount), make('ol', 'days', ...columns),
    make('div', 'row', make('span', 'key', `${say.outcomes.completed}: ${total(0)}`), make('span', 'key short', `${say.notFinished}: ${total(1)}`)));
}

async function due() {
  const {standing, dose_source: source, checks} = await ask('dose');
  const rows = checks.map(({check, due: isDue, due_at: at}) =>
    /** @type {[string, Node | string]} */ ([named(say.checks, check), isDue || !at ? make('strong', 'bad', say.dueNow) : filled(say.dueBy, when(at))]));
  const warning = source && standing !== 'valid' ? named(say.standings, standing) : '';
  return section(say.due, make('p', 'warn', warning), rows.length > 0 ? facts(rows) : make('p', 'faint', say.nothingDue));
}

// Verifying reads all the records, so it is done once, and then only on request.
const proof = make('div', 'stack');
/** @type {{result?: import('./types.js').Results['verify'], error?: unknown, at: string} | 'under way' | null} */
let verified = null;

function showProof() {
  if (verified === null || verified === 'under way') return proof.replaceChildren(make('p', 'faint', say.verifying));
  const {result, error, at} = verified;
  const verdict = result?.ok ? make('strong', 'good', `✓ ${say.verified}`) : make('strong', 'bad', result ? say.notVerified : explain(error));
  proof.replaceChildren(verdict,
    make('ul', '', ...result?.flaws.map(({message}) => make('li', '', inEnglish(message))) ?? [],
      ...result?.breaks.map((event) => make('li', 'warn', `${named(say.kinds, event.kind)} · ${when(event.at, event.clock_synchronised)}`)) ?? []),
    make('p', 'faint', when(at)), make('div', 'row', button(say.verifyAgain, verify)));
}

async function verify() {
  verified = 'under way';
  showProof();
  try {
    let result = await ask('verify');
    while (!result.done) result = await ask('verify', {id: result.id});
    verified = {result, at: new Date().toISOString()};
  } catch (error) {
    verified = {error, at: new Date().toISOString()};
  }
  showProof();
}

/** @type {(used: number, rated: number?) => Node | string} */
const wear = (used, rated) => (rated === null
  ? amount(used)
  : make('div', '', filled(say.of, amount(used), amount(rated)), Object.assign(make('meter'), {value: used / rated, high: 0.9, optimum: 0, ariaHidden: 'true'})));

async function lamp() {
  const worn = await ask('lamp');
  return section(say.lamp,
    ...worn.warnings.map((warning) => make('p', 'warn', ...warningWords(warning))),
    plot(worn.decline.map((point) => [point.lamp_hours, point.irradiance_mw_cm2]), {title: `${say.output}, ${say.irradianceUnit}`, across: say.lampHours}),
    facts([
      [say.lampHours, worn.hours === null ? say.notKnown : wear(worn.hours, worn.rated_hours)],
      [say.lampStarts, wear(worn.starts, worn.rated_starts)],
      [say.relayOperations, wear(worn.relay_operations, worn.rated_relay_operations)],
      [say.fitted, worn.fitted_at && when(worn.fitted_at)],
    ]));
}

let speaks = '';

export async function overview() {
  const [first, second, last] = await Promise.all([loads(), due(), lamp()]);
  if (verified === null || (verified !== 'under way' && verified.error)) void verify();
  if (speaks !== language) showProof();
  speaks = language;
  return [first, second, section(say.records, proof), last];
}
