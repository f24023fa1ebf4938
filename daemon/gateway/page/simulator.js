// In simulation, the hands of someone at the cabinet.

import {call} from './api.js';
import {act} from './controls.js';
import {button, make, part, setText} from './dom.js';
import {language, say} from './words.js';

/** @type {import('./types.js').Status | null} */
let latest = null;
let builtFor = '';

async function mend() {
  // A cabinet that lacks one of these parts refuses only that call.
  await Promise.allSettled([call('sim.lamp', {condition: 'ok'}), call('sim.mend', {part: 'relay'}), call('sim.mend', {part: 'door'})]);
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
const toggle = (id, action) => Object.assign(button('', action), {id});

/**
 * @param {import('./types.js').Status} status
 * @param {string[]} controls
 */
function build({guards}, controls) {
  /** @type {(text: string, method: string, params: object) => HTMLElement} */
  const does = (text, method, params) => button(text, () => act(method, params));
  const readsSafe = (/** @type {number} */ place) => latest?.guards[place].safe || latest?.guards[place].safe_in_ms !== null;
  part('simulator').replaceChildren(
    make('h2', '', say.simulator),
    make('div', 'row',
      toggle('sim-door', () => act('sim.door', {state: latest?.door === 'open' ? 'close' : 'open'})),
      ...(controls.includes('program_button')
        ? [Object.assign(does(say.holdProgram, 'sim.press', {button: 'program', long: true}), {id: 'sim-arm'}), does(say.pressProgram, 'sim.press', {button: 'program'})]
        : []),
      ...(controls.includes('start_button')
        ? [does(say.pressStart, 'sim.press', {button: 'start'}), does(say.holdStart, 'sim.press', {button: 'start', long: true})]
        : []),
      ...guards.map(({name}, place) =>
        toggle(`sim-guard-${place}`, () => act('sim.guard', {name, state: readsSafe(place) ? 'unsafe' : 'safe'})))),
    make('details', '', make('summary', '', say.troubles), make('div', 'row',
      does(say.deadLamp, 'sim.lamp', {condition: 'dead'}),
      does(say.stuckRelay, 'sim.lamp', {condition: 'stuck'}),
      does(say.brokenRelay, 'sim.break', {part: 'relay'}),
      does(say.brokenDoor, 'sim.break', {part: 'door'}),
      button(say.mend, mend))));
}

/** @param {import('./types.js').View} view */
export function showSimulator({status, session, controls = []}) {
  latest = status;
  part('simulator').hidden = !status?.simulated || session?.role !== 'operate';
  if (!status?.simulated) return;
  // The buttons stay as they are from one status to the next, so that none loses the focus or a click.
  const shape = JSON.stringify([language, controls, status.guards.map(({name}) => name)]);
  if (shape !== builtFor) build(status, controls);
  builtFor = shape;
  setText('sim-door', status.door === 'open' ? say.closeDoor : say.openDoor);
  status.guards.forEach(({name, safe, safe_in_ms: left}, place) =>
    setText(`sim-guard-${place}`, `${safe || left !== null ? say.trip : say.makeSafe}: ${name}`));
}
