// STOP, pause, start and resume.

import {Refused, call} from './api.js';
import {find, part, setText} from './dom.js';
import {amount, clockUp, named, say} from './words.js';

const program = find('program', HTMLSelectElement);
const label = find('label', HTMLInputElement);
const stopButton = find('stop', HTMLButtonElement);

/** @type {import('./types.js').Status | null} */
let shown = null;
// The programs as they were in an epoch. A start is offered only in that epoch, so that it runs what the list says.
let known = {programs: /** @type {import('./types.js').Program[]} */ ([]), epoch: NaN};
// The list is made anew only when it would differ, so that it keeps a person's choice.
let listed = '';
let stopIsUnconfirmed = false;
// Resume takes the place of Pause, so it waits a moment, lest the second half of a double tap light the lamp again.
let offersNothingUntil = 0;

/** @param {string} text */
function complain(text) {
  const words = stopIsUnconfirmed ? say.stopFailed : text;
  setText('failure', words);
  part('failure').hidden = !words;
}

/** @param {unknown} error */
export const explain = (error) => (error instanceof Refused ? named(say.refusals, error.reason, error.message) : say.noAnswer);

/**
 * Calls a method, and says so if that fails.
 * @param {string} method
 * @param {object} [params]
 */
export async function act(method, params) {
  complain('');
  try {
    await call(method, params);
    return true;
  } catch (error) {
    complain(explain(error));
    return false;
  }
}

/** Stopping twice does no harm, so this alone is tried again. */
async function stop() {
  const confirm = (/** @type {boolean} */ confirmed) => {
    stopIsUnconfirmed = !confirmed;
    complain('');
  };
  const timer = setTimeout(confirm, 1500, false);
  const confirmed = await call('stop').catch(() => call('stop')).then(() => true, () => false);
  clearTimeout(timer);
  confirm(confirmed);
}

stopButton.onclick = stop;
part('pause').onclick = () => {
  offersNothingUntil = performance.now() + 1000;
  void act('pause');
};
// The epoch lets the daemon refuse a request that was made before the door moved, however late it arrives.
part('resume').onclick = () => shown && act('resume', {epoch: shown.epoch});
part('start').onclick = async () => {
  if (shown && await act('start', {...JSON.parse(program.value), label: label.value, epoch: shown.epoch})) label.value = '';
};

/**
 * @param {import('./types.js').Program[]} programs
 * @param {number} epoch
 */
export function setPrograms(programs, epoch) {
  known = {programs, epoch};
}

/**
 * A cycle that was not finished is offered again in full, so that a shorter one is not run on its load by mistake.
 * @param {import('./types.js').Status} status
 */
function listChoices(status) {
  /** @type {(name: string, time: number?, dose: number?, params: object) => [string, string]} */
  const choice = (name, time, dose, params) =>
    [`${name} (${dose === null ? clockUp(time ?? 0) : `${amount(dose, 3)} ${say.doseUnit}`})`, JSON.stringify(params)];
  const choices = known.programs.map(({name, duration_ms: time, dose_mj_cm2: dose}) => choice(name, time, dose ?? null, {program: name}));
  let suggested = JSON.stringify({program: status.selected_program});
  if (status.outcome !== null && status.outcome !== 'completed') {
    const {set_ms: time, set_dose_mj_cm2: dose} = status;
    const again = {
      program: known.programs.find(({name}) => name === status.program)?.name,
      ...(dose === null ? {duration: `${time}ms`} : {dose: `${dose}mJ/cm2`}),
    };
    choices.unshift(choice(say.sameAgain, time, dose, again));
    suggested = choices[0][1];
  }
  const shape = JSON.stringify([choices, suggested]);
  if (shape !== listed) program.replaceChildren(...choices.map(([text, value]) => new Option(text, value, false, value === suggested)));
  listed = shape;
}

/** @param {import('./types.js').View} view */
export function showControls({status, role, why}) {
  shown = status;
  stopButton.disabled = role === 'view' || (why === 'unpaired' && !status);
  setText('stop', role === 'view' ? say.viewOnly : say.stop);
  part('controls').hidden = !status || role !== 'operate';
  if (!status) return;

  const {state, remote_refusal: refusal, armed_for_ms: armed} = status;
  const mayPause = state === 'running' || state === 'starting';
  if (stopIsUnconfirmed && !mayPause && !status.lamp && state !== 'paused') {
    stopIsUnconfirmed = false;
    complain('');
  }
  listChoices(status);
  part('pause').hidden = !mayPause;
  const isOffered = refusal === null && performance.now() >= offersNothingUntil;
  part('resume').hidden = !isOffered || state !== 'paused';
  part('start-form').hidden = !isOffered || state === 'paused' || known.epoch !== status.epoch;
  if (refusal === null) setText('hint', armed === null ? '' : say.armedFor(clockUp(armed)));
  else setText('hint', mayPause ? '' : named(say.refusals, refusal));
}
