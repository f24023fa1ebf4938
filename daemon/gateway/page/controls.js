// STOP, pause, start and resume.

import {Refused, call} from './api.js';
import {find, part, setText} from './dom.js';
import {unfinished} from './glance.js';
import {forgetTypedNames, offerNames, typedNames} from './next.js';
import {amount, clockUp, filled, joined, named, say} from './words.js';

const program = find('program', HTMLSelectElement);
const stopButton = find('stop', HTMLButtonElement);

/** @type {import('./types.js').Status | null} */
let shown = null;
// The programs as they were in an epoch. A start is offered only in that epoch, so that it runs what the list says.
let known = {programs: /** @type {import('./types.js').Program[]} */ ([]), epoch: NaN};
// The list is made anew only when it would differ, so that it does not close under a person's hand.
let listed = '';
// What a person has chosen from the list. Only a cycle that is newly unfinished sets that aside.
let chosen = '';
let owedBefore = '';
let stopIsUnconfirmed = false;
// Once the lamp has gone off, whoever put it off, nothing that lights it is offered for a moment. A hand may still be on
// its way to Pause.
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
part('pause').onclick = () => act('pause');
program.onchange = () => (chosen = program.value);

/**
 * Makes a button act on what was on show when its press began. The epoch lets the daemon refuse the request if the
 * door has moved since then, however late it arrives.
 * @param {string} id
 * @param {() => object} params
 * @param {(params: object) => unknown} send
 */
function lights(id, params, send) {
  const request = () => shown && {...params(), epoch: shown.epoch};
  let pressed = /** @type {object?} */ (null);
  part(id).onpointerdown = () => (pressed = request());
  part(id).onkeydown = ({repeat}) => void (repeat || (pressed = request()));
  part(id).onclick = () => {
    const asked = pressed ?? request();
    pressed = null;
    if (asked) send(asked);
  };
}

lights('resume', () => ({}), (params) => act('resume', params));
lights('start', () => JSON.parse(program.value), async (params) => {
  if (await act('start', {...params, ...typedNames()})) forgetTypedNames();
});
offerNames(act);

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
  const owed = unfinished(status);
  if (owed) {
    choices.unshift(choice(joined([say.sameAgain, owed.label], ': '), owed.set_ms, owed.set_dose_mj_cm2, {again: true}));
    suggested = choices[0][1];
  }
  const owedNow = owed ? String(status.cycle) : '';
  if (owedNow && owedNow !== owedBefore) chosen = '';
  owedBefore = owedNow;
  if (choices.some(([, value]) => value === chosen)) suggested = chosen;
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
  const pause = find('pause', HTMLButtonElement);
  if (!mayPause && !pause.disabled && !pause.hidden) offersNothingUntil = performance.now() + 1000;
  pause.hidden = !mayPause && state !== 'paused';
  pause.disabled = !mayPause;
  const isOffered = refusal === null && performance.now() >= offersNothingUntil;
  part('resume').hidden = !isOffered || state !== 'paused';
  part('start-form').hidden = !isOffered || state === 'paused' || known.epoch !== status.epoch;
  if (refusal === null) setText('hint', armed === null ? '' : filled(say.armedFor, clockUp(armed)));
  else setText('hint', mayPause ? '' : named(say.refusals, refusal));
}
