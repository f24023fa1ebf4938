// What the cabinet's displays show. Each comes in bands, and the gateway leaves out those that the page has already.

import {fetchJson} from './api.js';
import {make} from './dom.js';
import {say} from './words.js';

const glass = [0xa5c51f, 0x1c2608];
/** @type {Record<string, {width: number, height: number, runs: number[]}>} */
let bands = {};

/**
 * @param {import('./types.js').Display} display
 * @param {boolean} hasFailed
 */
function draw({name, model, lines, is_dots: isDots, bands: digests}, hasFailed) {
  const own = digests.map((digest) => bands[digest]);
  const [width, height] = [own[0]?.width ?? 1, own.reduce((sum, band) => sum + band.height, 0) || 1];
  const image = new ImageData(width, height);
  const pixels = new DataView(image.data.buffer);
  const runs = own.flatMap((band) => band.runs);
  for (let run = 0, place = 0; run < runs.length; run += 2) {
    const colour = isDots ? glass[runs[run + 1]] : runs[run + 1];
    for (let count = runs[run]; count > 0; --count) pixels.setUint32(4 * place++, colour * 256 + 255);
  }
  const canvas = Object.assign(make('canvas', isDots ? 'dots' : ''), {width, height, role: 'img', ariaLabel: lines?.join(' ').trim() || name});
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return make('figure', hasFailed ? 'failed' : '', canvas,
    make('figcaption', 'typed', `${name} (${model})`, hasFailed ? make('strong', 'bad', ` ${say.displayFailed}`) : ''));
}

/** @param {import('./types.js').Status?} status */
export async function displays(status) {
  // An answer that takes longer would be shown as if it were fresh.
  const known = bands;
  /** @type {{displays: import('./types.js').Display[], bands: typeof bands}} */
  const answer = await fetchJson(`mirror?known=${Object.keys(known).join('.')}`, 1000);
  bands = Object.fromEntries(answer.displays.flatMap((each) => each.bands).map((digest) => [digest, answer.bands[digest] ?? known[digest]]));
  const figures = answer.displays.map((each) => draw(each, status?.displays.some(({name, ok}) => name === each.name && !ok) ?? false));
  return [figures.length > 0 ? make('div', 'displays', ...figures) : make('p', 'faint', say.nothing)];
}
