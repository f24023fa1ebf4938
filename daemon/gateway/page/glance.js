// The cabinet at a glance. The daemon decides what to say, and this only draws it.

import {find, make, part, setText} from './dom.js';
import {cause, clock, clockUp, dose, exposure, filled, joined, language, named, say, warningWords, when} from './words.js';

/** @typedef {import('./types.js').Status} Status */
/** @typedef {import('./types.js').View} View */

/** @type {Record<string, string>} */
const signs = {paused: 'II', done: '✓', unfinished: '!', fault: '!', unknown: '?', waiting: '…', uv: '!'};
const atRest = ['ready', 'check_due', 'door_open', 'not_ready'];
let endsAt = 0;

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
  const title = joined([status.label, status.program, status.operator]);
  if (afterwards) return named(say.headlines, afterwards);
  if (headline === 'missed' && status.missed) return `${when(status.missed.at)}\n${say.notTreated}`;
  if (tone === 'fault') return owed ? joined([say.headlines.not_finished, exposure(owed)]) : '';
  if (tone === 'unfinished' && owed) {
    const ending = joined([named(say.outcomes, owed.outcome ?? ''), cause(owed)], ', ');
    return joined([headline !== 'not_finished' && say.headlines.not_finished, joined([owed.label, owed.program]), exposure(owed), ending], '\n');
  }
  if (tone === 'paused') return joined([title, cause(status)], '\n');
  return tone === 'done' || (status.cycle !== null && status.outcome === null) ? title : atRest.includes(headline) && status.selected_program;
}

/**
 * The time at which it will end, by this browser's clock. It stays as it is unless it has really moved.
 * @param {Status} status
 */
function endOf({remaining_ms: left, set_dose_mj_cm2: setDose}) {
  if (Math.abs(Date.now() + left - endsAt) > 2000) endsAt = Date.now() + left;
  return filled(setDose === null ? say.endsAt : say.endsAbout, new Date(endsAt).toLocaleTimeString(language, {timeStyle: 'short'}));
}

/** @param {View} view */
function wordsFor({status, why, controls = []}) {
  if (!status) return {state: say.unknown, clock: '', ends: '', detail: say.whyUnknown[why], advice: say.mayBeLit};
  const {glance: {headline, advice, clock_s: seconds}, fault, expires_in_ms: expires} = status;
  // Until some light has fallen, there is nothing to forecast a dose's time from.
  const isUnknown = status.set_dose_mj_cm2 !== null && !status.dose_mj_cm2 && status.set_ms !== status.min_duration_ms && (headline === 'uv_on' || headline === 'paused');
  const clears = joined([controls.includes('start_button') && say.clears.button, controls.includes('touch_ack') && say.clears.touch, say.clears.command], say.or);
  return {
    state: named(say.headlines, headline),
    clock: seconds === null ? '' : isUnknown ? '--:--' : clock(seconds),
    ends: headline === 'uv_on' && !isUnknown ? endOf(status) : '',
    detail: detailOf(status) || '',
    advice: joined([
      fault && joined([fault.guard, named(say.faults, fault.code, fault.message)], ': '),
      filled(named(say.advice, advice ?? '', ''), clears),
      headline === 'paused' && filled(say.expiresIn, clockUp(expires ?? 0)),
    ], '\n'),
  };
}

/** @param {Status} status */
function factsOf(status) {
  /** @type {(name: string, value: string, tone: string) => HTMLElement} */
  const fact = (name, value, tone) => make('li', '', make('span', 'faint typed', name), make('strong', tone, value));
  const lit = status.state === 'running' ? say.on : say.mayBeOn;
  // At rest, the last load's dose would be taken for that of the load which is in the cabinet now.
  const dosed = unfinished(status) ?? (status.glance.progress !== null && status);
  return [
    fact(say.lamp, status.lamp ? lit : say.off, status.lamp ? 'bad' : ''),
    fact(say.door, named(say.doors, status.door), status.door === 'closed' ? 'good' : 'warn'),
    ...status.guards.map(({name, safe, safe_in_ms: left}) =>
      safe ? fact(name, say.safe, 'good') : fact(name, left === null ? say.notSafe : filled(say.safeIn, clockUp(left)), 'warn')),
    ...(dosed && dosed.dose_source ? [fact(`${say.dose}, ${named(say.sources, dosed.dose_source)}`, dose(dosed), '')] : []),
  ];
}

/** @param {View} view */
function warningsOf({status, session}) {
  if (!status) return [];
  const displays = status.displays.filter(({ok}) => !ok).map(({name, problem}) => ({code: 'display', message: `${name}: ${problem}`}));
  const missed = status.missed ? [{code: 'missed', message: `the scheduled run of ${status.missed.message}`}] : [];
  return [...missed, ...status.warnings, ...displays, ...session?.warnings ?? []].map((warning) => make('li', '', ...warningWords(warning)));
}

/** @param {View} view */
export function showGlance(view) {
  const {status} = view;
  const words = wordsFor(view);
  const tone = (part('glance').dataset.tone = status?.glance.tone ?? 'unknown');
  const armed = status?.armed_for_ms ?? null;
  const sign = words.clock && tone !== 'paused' ? '' : signs[tone] ?? '';
  for (const [id, text] of Object.entries({...words, sign, armed: armed === null ? '' : filled(say.armed, clockUp(armed))})) setText(id, text);
  part('armed').hidden = armed === null;
  part('clock').className = words.clock.length > 5 ? 'long' : '';
  const share = status?.glance.progress ?? null;
  part('dial').toggleAttribute('data-has-share', share !== null);
  find('ring', SVGCircleElement).style.strokeDasharray = share === 1 ? 'none' : `${share ?? 0} 2`;

  const brief = joined([words.state, (tone === 'uv' || tone === 'paused') && words.clock]);
  setText('brief', brief);
  document.title = joined([brief, part('name').textContent]);
  part('facts').replaceChildren(...(status ? factsOf(status) : []));
  part('warnings').replaceChildren(...warningsOf(view));
  if (status) part('simulated').hidden = !status.simulated;
}
