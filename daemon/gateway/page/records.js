// The history, the events and the lamp's wear.

import {ask} from './api.js';
import {explain} from './controls.js';
import {button, facts, make} from './dom.js';
import {cause, warningWords} from './glance.js';
import {plot} from './plot.js';
import {amount, dose, exposure, filled, joined, language, named, say, when} from './words.js';

/** @typedef {import('./types.js').Filter} Filter */
/** @typedef {import('./types.js').Cycle} Cycle */

/**
 * A list that grows by a page at a time.
 * @param {(page: Filter) => Promise<{rows: HTMLElement[], next: number?}>} fetchPage
 */
async function paged(fetchPage) {
  const list = make('ul', 'records');
  const problem = make('p', 'bad');
  /** @type {number | undefined} */
  let before;
  const extend = async () => {
    const {rows, next} = await fetchPage({limit: 20, before});
    list.append(...rows);
    before = next ?? undefined;
    more.hidden = next === null;
  };
  const more = button(say.more, async () => {
    more.disabled = true;
    problem.textContent = await extend().then(() => '', explain);
    more.disabled = false;
  });
  await extend();
  return list.childElementCount > 0 ? [list, problem, more] : [make('p', 'faint', say.nothing)];
}

/** @param {Cycle} cycle */
async function detailsOf(cycle) {
  const {samples} = await ask('cycle', {id: cycle.id});
  const report = Object.assign(make('a', 'button', say.report), {href: `/report?cycle=${cycle.id}&language=${language}`, target: '_blank'});
  return [
    facts([
      [say.outcome, joined([named(say.outcomes, cycle.outcome), cause(cycle)], ', ')],
      [say.outcomes.fault, cycle.fault && joined([cycle.guard, named(say.faults, cycle.fault)], ': ')],
      [say.exposure, exposure(cycle)],
      [say.evidence, cycle.evidence && named(say.evidences, cycle.evidence)],
      [say.dose, cycle.dose_source && `${dose(cycle)}, ${named(say.sources, cycle.dose_source)}`],
      [say.operator, cycle.operator],
      [say.startedBy, joined([cycle.user, cycle.started_by])],
      [say.pauses, String(cycle.pauses)],
    ]),
    plot(samples.map((sample) => [sample.exposed_ms / 1000, sample.irradiance_mw_cm2]), say.seconds),
    make('div', 'row', report),
  ];
}

/** @param {Cycle} cycle */
function cycleRow(cycle) {
  const isWhole = cycle.outcome === 'completed';
  const title = joined([cycle.trial && say.trial, cycle.program, cycle.label]);
  // A question mark follows a time from a clock that was not synchronised.
  const line = joined([`#${cycle.id}`, when(cycle.started_at) + (cycle.clock_synchronised ? '' : '?'), exposure(cycle)]);
  const body = make('div', 'stack');
  const row = make('details', '',
    make('summary', '',
      make('strong', isWhole ? 'good' : 'bad', isWhole ? `✓ ${say.outcomes.completed}` : say.headlines.not_finished),
      title && ` · ${title}`,
      make('span', 'faint', line)),
    body);
  row.ontoggle = async () => {
    if (row.open) body.replaceChildren(...await detailsOf(cycle).catch((error) => [make('p', 'bad', explain(error))]));
  };
  return make('li', '', row);
}

/** @param {Filter} filter */
export const history = (filter) => paged(async (page) => {
  const {cycles, next} = await ask('history', {...filter, ...page, figures: true});
  return {rows: cycles.map(cycleRow), next};
});

export const events = () => paged(async (page) => {
  const {events: found, next} = await ask('events', page);
  const rows = found.map(({at, kind, detail, means, user}) => make('li', '',
    make('strong', '', named(say.kinds, kind)),
    detail ? ` · ${kind === 'fault' ? named(say.faults, detail) : detail}` : '',
    make('span', 'faint', joined([when(at), user, means]))));
  return {rows, next};
});

/**
 * @param {number} used
 * @param {number?} rated
 */
function wear(used, rated) {
  if (rated === null) return amount(used);
  return make('div', '', filled(say.of, amount(used), amount(rated)), Object.assign(make('meter'), {value: used / rated, high: 0.9, optimum: 0}));
}

export async function lamp() {
  const worn = await ask('lamp');
  return [
    ...worn.warnings.map((warning) => make('p', 'warn', ...warningWords(warning))),
    facts([
      [say.lampHours, worn.hours === null ? say.notKnown : wear(worn.hours, worn.rated_hours)],
      [say.lampStarts, wear(worn.starts, worn.rated_starts)],
      [say.relayOperations, wear(worn.relay_operations, worn.rated_relay_operations)],
      [say.fitted, worn.fitted_at && when(worn.fitted_at)],
    ]),
    plot(worn.decline.map((point) => [point.lamp_hours, point.irradiance_mw_cm2]), say.lampHours),
  ];
}
