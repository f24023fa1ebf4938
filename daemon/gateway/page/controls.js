// STOP, pause, start and resume.

import {call} from './api.js';
import {find, part, setText} from './dom.js';
import {unfinished} from './glance.js';
import {forgetTypedNames, offerNames, typedNames} from './next.js';
import {amount, clockUp, explain, filled, joined, named, say} from './words.js';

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
// A refusal stays on show only until the cabinet has changed, or a few seconds have passed.
let refusal = /** @type {{error: unknown, situation: string, until: number}?} */ (null);
// Once the lamp has gone off, whoever put it off, nothing that lights it is offered for a moment. A hand may still be on
// its way to STOP.
let offersNothingUntil = 0;
let couldPause = false;
let isAsking = false;
let fitted = /** @type {string[]} */ ([]);

/** What a person at this very cabinet can do to arm it. */
const waysToArm = () =>
  joined([fitted.includes('program_button') && say.arms.button, fitted.includes('touch_program') && say.arms.touch, say.arms.command], say.or);

const situation = () => JSON.stringify([shown?.state, shown?.door, shown?.remote_refusal]);

function showFailure() {
  if (refusal && (refusal.situation !== situation() || performance.now() > refusal.until)) refusal = null;
  const words = stopIsUnconfirmed ? say.stopFailed : refusal ? filled(explain(refusal.error), waysToArm()) : '';
  setText('failure', words);
  part('failure').hidden = !words;
}

/**
 * Calls a method, and says so if that fails.
 * @param {string} method
 * @param {object} [params]
 */
export async function act(method, params) {
  refusal = await call(method, params).then(() => null, (error) => ({error, situation: situation(), until: performance.now() + 8000}));
  const hasWorked = refusal === null;
  showFailure();
  return hasWorked;
}

/** Stopping twice does no harm, so this alone is tried again. */
async function stop() {
  const confirm = (/** @type {boolean} */ confirmed) => {
    [stopIsUnconfirmed, refusal] = [!confirmed, null];
    showFailure();
  };
  const timer = setTimeout(confirm, 1500, false);
  const confirmed = await call('stop').catch(() => call('stop')).then(() => true, () => false);
  clearTimeout(timer);
  confirm(confirmed);
}

stopButton.onclick = stop;
part('pause').onclick = () => act('pause');
program.onchange = () => {
  chosen = program.value;
  setText('chosen', program.selectedOptions[0].text);
};

/**
 * Makes a button act on what was on show when its press began. The epoch lets the daemon refuse the request if the
 * door has moved since then, however late it arrives.
 * @param {string} id
 * @param {() => object} params
 * @param {(params: object) => Promise<unknown>} send
 */
function lights(id, params, send) {
  const request = () => shown && {...params(), epoch: shown.epoch};
  let pressed = /** @type {object?} */ (null);
  part(id).onpointerdown = () => (pressed = request());
  part(id).onkeydown = ({repeat}) => void (repeat || (pressed = request()));
  part(id).onclick = async ({detail: clicks}) => {
    const asked = pressed ?? request();
    pressed = null;
    if (!asked || isAsking || clicks > 1) return;
    isAsking = true;
    await send(asked);
    isAsking = false;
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
  setText('chosen', program.selectedOptions[0]?.text ?? '');
}

/** @param {import('./types.js').View} view */
export function showControls({status, session, why, controls = []}) {
  [shown, fitted] = [status, controls];
  const isViewer = session?.role === 'view';
  stopButton.disabled = isViewer || (why === 'unpaired' && !status);
  setText('stop', isViewer ? say.viewOnly : say.stop);
  const state = isViewer ? '' : status?.state ?? '';
  const mayPause = state === 'running' || state === 'starting';
  if (status && !mayPause && !status.lamp && state !== 'paused') stopIsUnconfirmed = false;
  showFailure();

  if (couldPause && !mayPause) offersNothingUntil = performance.now() + 1000;
  couldPause = mayPause;
  const isOffered = state !== '' && status?.remote_refusal === null && performance.now() >= offersNothingUntil;
  part('controls').hidden = state === '';
  part('pause').hidden = !mayPause;
  part('resume').hidden = !isOffered || state !== 'paused';
  part('start').hidden = part('choice').hidden = !isOffered || state === 'paused' || known.epoch !== status?.epoch;
  if (!status) return;
  listChoices(status);
  setText('hint', status.remote_refusal === null || mayPause ? '' : filled(named(say.refusals, status.remote_refusal, ''), waysToArm()));
}
