// The cabinet at a glance.

import {find, make, part, setText} from './dom.js';
import {clockUp, dose, exposure, joined, named, say} from './words.js';

/** @typedef {import('./types.js').Status} Status */
/** @typedef {{tone: string, state: string, clock?: string, detail?: string, advice?: string, share?: number}} Glance */

/** @param {{reason: string?, guard?: string?}} cycle */
export const cause = ({reason, guard}) => joined([reason && named(say.reasons, reason), reason === 'guard' && guard], ': ');

/**
 * The cycle that is on show as NOT FINISHED, if any is. A shorter one that has completed since does not end that.
 * @param {Status} status
 */
export function unfinished(status) {
  if (status.outcome === null) return null;
  return status.unfinished ?? (status.outcome === 'completed' ? null : status);
}

/**
 * Only a completed cycle fills the bar.
 * @param {import('./types.js').Result} status
 */
function share(status) {
  if (status.outcome === 'completed') return 1;
  const {dose_mj_cm2: given, set_dose_mj_cm2: set} = status;
  return Math.min(set === null ? status.exposed_ms / status.set_ms : (given ?? 0) / set, 0.99) || 0;
}

/**
 * @param {Status} status
 * @returns {Glance}
 */
function alarm(status) {
  const {fault, lamp} = status;
  const owed = unfinished(status);
  const remedy = fault && joined([fault.guard, named(say.faults, fault.code, fault.message)], ': ');
  return {
    tone: 'fault',
    state: lamp ? say.uvMayBeOn : say.states.fault,
    detail: owed ? `${say.notFinished} · ${exposure(owed)}` : '',
    advice: joined([remedy, fault?.cause_remains ? say.thenAck : say.checkThenAck], '\n'),
  };
}

/**
 * @param {Status} status
 * @returns {Glance}
 */
function describe(status) {
  const {state} = status;
  const title = joined([status.program, status.label]);
  if (status.fault) return alarm(status);
  const owed = unfinished(status);
  if (owed) {
    const ending = joined([named(say.outcomes, owed.outcome ?? ''), cause(owed)], ', ');
    const detail = joined([joined([owed.program, owed.label]), exposure(owed), ending], '\n');
    return {tone: 'unfinished', state: `⚠ ${say.notFinished}`, detail, advice: say.runAgain, share: share(owed)};
  }
  if (status.stopping) return {tone: 'unknown', state: say.stopping};

  const cycle = {state: named(say.states, state), detail: title, share: share(status)};
  // Until some light has fallen, there is nothing to forecast a dose's time from.
  const left = status.set_dose_mj_cm2 !== null && !status.dose_mj_cm2 ? '--:--' : clockUp(status.remaining_ms);
  switch (state) {
    case 'running':
      return {...cycle, tone: 'uv', clock: left, advice: say.keepClosed};
    case 'starting':
      return {...cycle, tone: 'uv', state: say.lightsIn, clock: clockUp(status.lights_in_ms ?? 0), advice: say.standClear};
    case 'paused': {
      const advice = say.expiresIn(clockUp(status.expires_in_ms ?? 0));
      return {...cycle, tone: 'calm', clock: left, detail: joined([title, cause(status)], '\n'), advice};
    }
    case 'done':
      return {...cycle, tone: 'done', detail: joined([title, exposure(status)], '\n')};
    case 'idle':
      if (status.door === 'open') return {tone: 'calm', state: say.doorOpen};
      return {tone: 'calm', state: status.guards.every((guard) => guard.safe) ? say.states.idle : say.notReady, detail: status.selected_program};
    default:
      return {tone: 'unknown', state};
  }
}

/** @param {import('./types.js').View} view */
function glanceAt({status, why}) {
  if (!status) {
    const isSpentLink = why === 'unpaired' && location.pathname === '/pair';
    const detail = joined([isSpentLink && say.linkSpent, say.whyUnknown[why]], '\n');
    return /** @type {Glance} */ ({tone: 'unknown', state: say.unknown, detail, advice: say.mayBeLit});
  }
  const glance = describe(status);
  if (!status.lamp || glance.tone === 'uv' || glance.tone === 'fault') return glance;
  // Light is still seen after the relay has opened, so nothing may look like an invitation to reach in.
  return {tone: 'uv', state: say.uvNotYetOff, detail: glance.tone === 'unfinished' ? glance.state : '', advice: say.keepClosed};
}

/** @param {Status} status */
function factsOf(status) {
  /** @type {(name: string, value: string, tone: string) => HTMLElement} */
  const fact = (name, value, tone) => make('li', '', make('span', 'faint', name), make('strong', tone, value));
  const lit = status.state === 'running' ? say.on : say.mayBeOn;
  return [
    fact(say.lamp, status.lamp ? lit : say.off, status.lamp ? 'bad' : ''),
    fact(say.door, named(say.doors, status.door), status.door === 'closed' ? 'good' : 'warn'),
    ...status.guards.map(({name, safe, safe_in_ms: left}) =>
      safe ? fact(name, say.safe, 'good') : fact(name, left === null ? say.notSafe : say.safeIn(clockUp(left)), 'warn')),
    ...(status.dose_source === null ? [] : [fact(`${say.dose}, ${named(say.sources, status.dose_source)}`, dose(status), '')]),
  ];
}

/** @param {Status} status */
function warningsOf({warnings, displays}) {
  const problems = displays.filter(({ok}) => !ok).map(({name, problem}) => `${name}: ${problem}`);
  return [...warnings.map(({message}) => message), ...problems].map((text) => make('li', '', text));
}

/** @param {import('./types.js').View} view */
export function showGlance(view) {
  const {status} = view;
  const {tone, state, clock = '', detail = '', advice = '', share: filled} = glanceAt(view);
  part('glance').dataset.tone = tone;
  for (const [id, text] of Object.entries({state, clock, detail, advice})) setText(id, text);
  const progress = find('progress', HTMLProgressElement);
  progress.hidden = filled === undefined;
  progress.value = filled ?? 0;

  const brief = joined([state, clock]);
  setText('brief', brief);
  document.title = joined([brief, part('name').textContent]);
  part('facts').replaceChildren(...(status ? factsOf(status) : []));
  part('warnings').replaceChildren(...(status ? warningsOf(status) : []));
  if (status) part('simulated').hidden = !status.simulated;
}
