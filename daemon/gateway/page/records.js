// The history and the events.

import {ask} from './api.js';
import {button, facts, make} from './dom.js';
import {plot} from './plot.js';
import {cause, dose, explain, exposure, inEnglish, joined, language, named, say, when} from './words.js';

/** @typedef {import('./types.js').Filter} Filter */
/** @typedef {import('./types.js').Cycle} Cycle */
/** @typedef {import('./types.js').CabinetEvent} CabinetEvent */

/**
 * A list that grows at both ends, so that it keeps its place. The function that this gives brings it up to date.
 * @template {{id: number}} Item
 * @param {(page: Filter) => Promise<[Item[], number | null]>} fetchPage
 * @param {(record: Item) => HTMLElement} rowOf
 */
function growing(fetchPage, rowOf) {
  const list = make('ul', 'records');
  const note = make('p', 'faint');
  /** @type {Item[]} */
  const records = [];
  let speaks = language;
  let isBegun = false;
  const extend = async () => {
    const [older, next] = await fetchPage({limit: 20, before: records[records.length - 1]?.id});
    records.push(...older);
    list.append(...older.map(rowOf));
    more.hidden = next === null;
  };
  const more = button('', async () => {
    more.disabled = true;
    note.textContent = await extend().then(() => '', explain);
    more.disabled = false;
  });

  return async () => {
    // Once the records have been restored or begun anew, the newest on show is gone, or is another.
    if (records.length > 0 && JSON.stringify((await fetchPage({limit: 1, before: records[0].id + 1}))[0][0]) !== JSON.stringify(records[0])) {
      [records.length, isBegun] = [0, false];
      list.replaceChildren();
    }
    if (!isBegun) await extend();
    for (let hasMore = isBegun; hasMore;) {
      const [newer, next] = await fetchPage({limit: 100, after: records[0]?.id ?? 0});
      records.unshift(...newer.reverse());
      list.prepend(...newer.map(rowOf));
      hasMore = next !== null;
    }
    isBegun = true;
    if (speaks !== language) list.replaceChildren(...records.map(rowOf));
    speaks = language;
    // An open cycle may have gained a note.
    for (const open of list.querySelectorAll('details[open]')) open.dispatchEvent(new Event('toggle'));
    more.textContent = say.more;
    note.textContent = records.length > 0 ? '' : say.nothing;
    return [list, note, more];
  };
}

/** @param {{means: string?, user: string?}} actor */
const who = ({means, user}) => joined([user, means && named(say.means, means)]);

/**
 * Codes are put into words. What the daemon has written in English is marked as that.
 * @param {CabinetEvent} event
 */
function detailOf({kind, detail, means}) {
  if (!detail) return '';
  if (kind === 'pause' || kind === 'stop') return means ? '' : named(say.reasons, detail, '');
  if (kind === 'ack' && detail === 'unfinished cycle') return say.headlines.not_finished;
  if (kind === 'ack' && detail === 'missed run') return say.kinds.missed;
  if (kind === 'missed') return inEnglish(detail.slice(detail.indexOf(': ') + 2));
  if (kind === 'fault' || kind === 'ack') return detail.split(' ').map((code) => named(say.faults, code)).join(' ');
  return kind === 'note' || kind === 'guard' || language === 'en' ? make('span', 'typed', detail) : inEnglish(detail);
}

/** @type {(what: string, detail: Node | string, below: string) => HTMLElement} */
const entry = (what, detail, below) => make('li', '', make('strong', '', what), detail && ' · ', detail, make('span', 'faint typed', below));

/** @param {Cycle} cycle */
async function detailsOf(cycle) {
  const [{samples}, {events: happened}] = await Promise.all([ask('cycle', {id: cycle.id}), ask('events', {cycle: cycle.id, after: 0, limit: 200})]);
  const moment = (/** @type {CabinetEvent} */ event) =>
    entry(named(say.kinds, event.kind), detailOf(event), joined([when(event.at, event.clock_synchronised, 'medium'), who(event)]));
  const isLater = (/** @type {CabinetEvent} */ {kind, at}) =>
    (cycle.ended_at !== null && at > cycle.ended_at) || ((kind === 'note' || kind === 'ack') && at >= (cycle.ended_at ?? ''));
  const report = Object.assign(make('a', 'button', say.report), {href: `report?cycle=${cycle.id}&language=${language}`, target: '_blank'});
  return [
    make('p', 'bad', cycle.still_owed ? say.stillOwed : ''),
    facts([
      [say.exposure, exposure(cycle)],
      [say.dose, cycle.dose_source && `${dose(cycle)}, ${named(say.sources, cycle.dose_source)}`],
      [say.evidence, cycle.evidence && named(say.evidences, cycle.evidence)],
      [say.operator, cycle.operator && make('span', 'typed', cycle.operator)],
    ]),
    make('ol', 'timeline',
      entry(say.began, '', joined([when(cycle.started_at, cycle.clock_synchronised, 'medium'), who({means: cycle.started_by, user: cycle.user})])),
      ...happened.filter((each) => !isLater(each)).map(moment),
      entry(say.ended, joined([named(say.outcomes, cycle.outcome), cause(cycle)], ', '), cycle.ended_at ? when(cycle.ended_at, cycle.end_clock_synchronised, 'medium') : ''),
      ...happened.filter(isLater).map(moment)),
    plot(samples.map((each) => [each.exposed_ms / 1000, each.irradiance_mw_cm2]), {title: `${say.irradiance}, ${say.irradianceUnit}`, across: say.seconds}),
    make('div', 'row', report),
  ];
}

/** @param {Cycle} cycle */
export const isDone = (cycle) => cycle.outcome === 'completed' && !cycle.still_owed;

const opened = new Set();

/** @param {Cycle} cycle */
function cycleRow(cycle) {
  const title = joined([cycle.trial && say.trial, cycle.label, cycle.program]);
  const body = make('div', 'stack');
  const row = make('details', '',
    make('summary', '',
      make('strong', isDone(cycle) ? 'good' : 'bad', isDone(cycle) ? `✓ ${say.outcomes.completed}` : say.headlines.not_finished),
      make('span', 'typed', title && ` · ${title}`),
      make('span', 'faint', joined([`#${cycle.id}`, when(cycle.started_at, cycle.clock_synchronised), exposure(cycle)]))),
    body);
  row.open = opened.has(cycle.id);
  row.ontoggle = async () => {
    opened[row.open ? 'add' : 'delete'](cycle.id);
    if (!row.open) return;
    const fresh = make('div', 'stack', ...await detailsOf(cycle).catch((error) => [make('p', 'bad', explain(error))]));
    if (!fresh.isEqualNode(body)) body.replaceChildren(...fresh.childNodes);
  };
  return make('li', isDone(cycle) ? '' : 'short', row);
}

/** @param {Filter} filter */
export const history = (filter) => growing(async (page) => {
  const {cycles, next} = await ask('history', {...filter, ...page, figures: true});
  return [cycles, next];
}, cycleRow);

export const events = growing(async (page) => {
  const {events: found, next} = await ask('events', page);
  return [found, next];
}, (event) => entry(named(say.kinds, event.kind), detailOf(event), joined([when(event.at, event.clock_synchronised), event.cycle !== null && `#${event.cycle}`, who(event)])));
