import {make} from './dom.js';
import {language, say} from './words.js';

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * The least round number that reaches the value.
 * @param {number} value
 */
function roundAbove(value) {
  const unit = 10 ** Math.floor(Math.log10(value || 1));
  return unit * ([1, 2, 4, 6, 8].find((factor) => factor * unit >= value) ?? 10);
}

/**
 * A chart of irradiance, whose axes begin at zero. With no points, there is none.
 * @param {[number, number][]} points
 * @param {string} across what the first of each pair is
 */
export function plot(points, across) {
  if (points.length === 0) return '';
  const [right, top] = [0, 1].map((axis) => roundAbove(Math.max(...points.map((point) => point[axis]))));
  const at = points.map(([x, y]) => [40 + (300 * x) / right, 130 - (120 * y) / top]);
  const number = (/** @type {number} */ value) => value.toLocaleString(language, {maximumSignificantDigits: 3});
  const scale = [0, 0.5, 1].flatMap((share) => [
    shape('path', {d: `M40 ${130 - 120 * share}h300`}),
    shape('text', {'x': 34, 'y': 134 - 120 * share, 'text-anchor': 'end'}, number(top * share)),
    shape('text', {'x': 40 + 300 * share, 'y': 146, 'text-anchor': 'middle'}, number(right * share)),
  ]);
  const dots = at.length > 40 ? [] : at.map(([cx, cy]) => shape('circle', {cx, cy, r: 2.5}));
  const caption = `${say.irradianceUnit} ↑ · ${across} →`;
  const chart = shape('svg', {'viewBox': '0 0 360 150', 'role': 'img', 'aria-label': caption},
    ...scale, shape('polyline', {points: at.join(' ')}), ...dots);
  return make('figure', '', chart, make('figcaption', '', caption));
}
