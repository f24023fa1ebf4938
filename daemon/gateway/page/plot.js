import {make} from './dom.js';
import {language} from './words.js';

/** @type {(tag: string, attributes: Record<string, string>, ...children: Node[]) => SVGElement} */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** The least round number that reaches the value. */
function roundAbove(/** @type {number} */ value) {
  const unit = 10 ** Math.floor(Math.log10(value || 1));
  return unit * ([1, 1.2, 1.5, 2, 3, 4, 5, 6, 8].find((factor) => factor * unit >= value) ?? 10);
}

/**
 * A chart whose axes begin at zero, and reach at least to `reach` and to a dashed `target`. With no points, there is none.
 * @param {number[][]} points
 * @param {{title: string, across: string, kind?: string, reach?: number, target?: number | null}} about
 */
export function plot(points, {title, across, kind = '', reach = 0, target = null}) {
  if (points.length === 0) return '';
  const [right, top] = [reach, target ?? 0].map((least, axis) => roundAbove(Math.max(least, ...points.map((point) => point[axis]))));
  const at = points.map(([x, y]) => [(100 * x) / right, 100 - (100 * y) / top]);
  const [first, last] = [at[0], at[at.length - 1]];
  const number = (/** @type {number} */ value) => make('span', '', value.toLocaleString(language, {maximumSignificantDigits: 3}));
  const chart = shape('svg', {'viewBox': '0 0 100 100', 'preserveAspectRatio': 'none', 'role': 'img', 'aria-label': `${title}; ${across}`},
    shape('polygon', {points: `${first[0]},100 ${at.join(' ')} ${last[0]},100`}),
    shape('path', {class: 'target', d: target === null ? '' : `M0 ${100 - (100 * target) / top}H100`}),
    shape('polyline', {points: at.join(' ')}),
    shape('path', {class: 'dot', d: `M${last}h0`}));
  return make('figure', `plot ${kind}`, make('figcaption', '', title), make('div', 'up', number(top), number(0)), chart,
    make('div', 'across', number(0), make('span', '', across), number(right)));
}
