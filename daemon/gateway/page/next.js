// The label and the operator of the next cycle. A barcode scanner types a code and then Enter, which only saves them.

import {find, part, setText} from './dom.js';
import {joined, say} from './words.js';

const label = find('label', HTMLInputElement);
const operator = find('operator', HTMLInputElement);
let wasNamed = false;
let wasUnderWay = false;

export const typedNames = () => ({label: label.value.trim(), operator: operator.value.trim()});
export const forgetTypedNames = () => void (label.value = operator.value = '');

/** @param {(method: string, params: object) => unknown} act */
export function offerNames(act) {
  part('next-form').onsubmit = (event) => {
    event.preventDefault();
    act('next', typedNames());
    // The next scan goes into the other field if that is still empty, and otherwise replaces the label.
    const field = document.activeElement === label && !operator.value ? operator : label;
    if (document.activeElement instanceof HTMLInputElement) field.focus();
    field.select();
  };
  part('next-clear').onclick = () => act('next', {});
}

/** @param {import('./types.js').View} view */
export function showNames({status, session}) {
  part('next-form').hidden = !status || session?.role !== 'operate';
  if (!status) return;
  const {next} = status;
  // What was typed for one load must not be left there for another.
  const isUnderWay = status.cycle !== null && status.outcome === null;
  if (!next && (wasNamed || (isUnderWay && !wasUnderWay))) forgetTypedNames();
  [wasNamed, wasUnderWay] = [next !== null, isUnderWay];
  setText('next-names', next ? `${say.nextCycle}: ${joined([next.label, next.operator])}` : '');
  part('next-clear').hidden = !next;
}
