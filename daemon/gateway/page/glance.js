// The cabinet at a glance. The daemon decides what to say, and this only draws it.

import {find, make, part, setText} from './dom.js';
import {clock, clockUp, dose, exposure, filled, joined, language, named, say} from './words.js';

/** @typedef {import('./types.js').Status} Status */

/** @param {{reason: string?, guard?: string?}} cycle */
export const cause = ({reason, guard}) => joined([reason && named(say.reasons, reason), reason === 'guard' && guard], ': ');

/**
 * The cycle that the load is owed, while that is on show.
 * @param {Status} status
 */
export const unfinished = (status) => (status.outcome === null ? null : status.unfinished);

/**
 * The facts that go with the daemon's headline.
 * @param {Status} status
 */
function detailOf(status) {
  const {headline, afterwards, tone} = status.glance;
  const owed = unfinished(status);
  const title = joined([status.program, status.label]);
  if (afterwards) return named(say.headlines, afterwards);
  if (tone === 'fault') return owed ? joined([say.headlines.not_finished, exposure(owed)]) : '';
  if (tone === 'unfinished' && owed) {
    const ending = joined([named(say.outcomes, owed.outcome ?? ''), cause(owed)], ', ');
    return joined([headline !== 'not_finished' && say.headlines.not_finished, joined([owed.program, owed.label]), exposure(owed), ending], '\n');
  }
  if (tone === 'paused') return joined([title, cause(status)], '\n');
  if (tone === 'done') return joined([title, exposure(status)], '\n');
  return status.cycle !== null && status.outcome === null ? title : ['ready', 'check_due'].includes(headline) && status.selected_program;
}

/** @param {import('./types.js').View} view */
function wordsFor({status, why}) {
  if (!status) {
    const isSpentLink = why === 'unpaired' && location.pathname === '/pair';
    return {state: say.unknown, time: '', detail: joined([isSpentLink && say.linkSpent, say.whyUnknown[why]], '\n'), advice: say.mayBeLit};
  }
  const {glance: {headline, advice, clock_s: seconds}, fault, expires_in_ms: expires} = status;
  // Until some light has fallen, there is nothing to forecast a dose's time from.
  const isForecast = status.set_dose_mj_cm2 !== null && !status.dose_mj_cm2 && status.set_ms !== status.min_duration_ms && (headline === 'uv_on' || headline === 'paused');
  return {
    state: named(say.headlines, headline),
    // The list of programs has the selected one's time, and the detail has a finished cycle's.
    time: seconds === null || ['ready', 'check_due', 'door_open', 'done'].includes(headline) ? '' : isForecast ? '--:--' : clock(seconds),
    detail: detailOf(status) || '',
    advice: joined([
      fault && joined([fault.guard, named(say.faults, fault.code, fault.message)], ': '),
      named(say.advice, advice ?? '', ''),
      headline === 'paused' && filled(say.expiresIn, clockUp(expires ?? 0)),
    ], '\n'),
  };
}

/**
 * The daemon's own message is in English, and has the particulars.
 * @param {{code: string, message: string}} warning
 */
export function warningWords({code, message}) {
  const phrase = language === 'en' ? '' : named(say.warnings, code, '');
  return phrase ? [`${phrase} `, Object.assign(make('small', '', message), {lang: 'en'})] : [message];
}

/** @param {Status} status */
function factsOf(status) {
  /** @type {(name: string, value: string, tone: string) => HTMLElement} */
  const fact = (name, value, tone) => make('li', '', make('span', 'faint', name), make('strong', tone, value));
  const lit = status.state === 'running' ? say.on : say.mayBeOn;
  const dosed = unfinished(status) ?? status;
  return [
    fact(say.lamp, status.lamp ? lit : say.off, status.lamp ? 'bad' : ''),
    fact(say.door, named(say.doors, status.door), status.door === 'closed' ? 'good' : 'warn'),
    ...status.guards.map(({name, safe, safe_in_ms: left}) =>
      safe ? fact(name, say.safe, 'good') : fact(name, left === null ? say.notSafe : filled(say.safeIn, clockUp(left)), 'warn')),
    ...(dosed.dose_source === null ? [] : [fact(`${say.dose}, ${named(say.sources, dosed.dose_source)}`, dose(dosed), '')]),
  ];
}

/** @param {Status} status */
function warningsOf({warnings, displays}) {
  const problems = displays.filter(({ok}) => !ok).map(({name, problem}) => [`${name}: ${problem}`]);
  return [...warnings.map(warningWords), ...problems].map((words) => make('li', '', ...words));
}

/** @param {import('./types.js').View} view */
export function showGlance(view) {
  const {status} = view;
  const {state, time, detail, advice} = wordsFor(view);
  part('glance').dataset.tone = status?.glance.tone ?? 'unknown';
  for (const [id, text] of Object.entries({state, clock: time, detail, advice})) setText(id, text);
  const progress = find('progress', HTMLProgressElement);
  const share = status?.glance.progress ?? null;
  progress.hidden = share === null;
  progress.value = share ?? 0;

  const brief = joined([state, time]);
  setText('brief', brief);
  document.title = joined([brief, part('name').textContent]);
  part('facts').replaceChildren(...(status ? factsOf(status) : []));
  part('warnings').replaceChildren(...(status ? warningsOf(status) : []));
  if (status) part('simulated').hidden = !status.simulated;
}
