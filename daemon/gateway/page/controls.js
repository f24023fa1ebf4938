// STOP, pause, start and resume.

import {Refused, call} from './api.js';
import {find, part, setText} from './dom.js';
import {amount, clockUp, named, say} from './words.js';

const program = find('program', HTMLSelectElement);
const label = find('label', HTMLInputElement);
const stopButton = find('stop', HTMLButtonElement);

/** @type {import('./types.js').Status | null} */
let shown = null;
// The cabinet's own choice of program, which the list follows when it changes.
let suggested = '';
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
  if (shown && await act('start', {program: program.value, label: label.value, epoch: shown.epoch})) label.value = '';
};

/** @param {import('./types.js').Program[]} programs */
export function showPrograms(programs) {
  const chosen = program.value;
  program.replaceChildren(...programs.map(({name, duration_ms: time, dose_mj_cm2: dose}) =>
    new Option(`${name} (${time === null ? `${amount(dose ?? 0, 3)} ${say.doseUnit}` : clockUp(time)})`, name)));
  program.value = [chosen, suggested].find((wanted) => programs.some(({name}) => name === wanted)) ?? programs[0].name;
}

/**
 * A cycle that was not finished is offered again, so that a shorter one is not run on its load by mistake.
 * @param {import('./types.js').Status} status
 */
function suggest(status) {
  const isUnfinished = status.outcome !== null && status.outcome !== 'completed';
  const name = (isUnfinished && status.program) || status.selected_program;
  if (name !== suggested && [...program.options].some(({value}) => value === name)) program.value = name;
  suggested = name;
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
  suggest(status);
  part('pause').hidden = !mayPause;
  const isOffered = refusal === null && performance.now() >= offersNothingUntil;
  part('resume').hidden = !isOffered || state !== 'paused';
  part('start-form').hidden = !isOffered || state === 'paused';
  if (refusal === null) setText('hint', armed === null ? '' : say.armedFor(clockUp(armed)));
  else setText('hint', mayPause ? '' : named(say.refusals, refusal));
}
