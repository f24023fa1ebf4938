// What the cabinet's displays show.

import {ask} from './api.js';
import {make} from './dom.js';
import {say} from './words.js';

/**
 * An LCD's dots, as a picture in the colours of its glass.
 * @param {string[]} rows
 * @returns {import('./types.js').Picture}
 */
function pictureOf(rows) {
  const runs = [...rows.join('')].flatMap((dot) => [1, dot === '#' ? 0x1c2608 : 0xa5c51f]);
  return {width: rows[0].length, height: rows.length, runs};
}

/** @param {import('./types.js').Display} display */
function draw({name, model, lines, rows, picture}) {
  const {width, height, runs} = picture ?? pictureOf(rows ?? ['.']);
  const image = new ImageData(width, height);
  const pixels = new DataView(image.data.buffer);
  for (let run = 0, place = 0; run < runs.length; run += 2) {
    for (let count = runs[run]; count > 0; --count) pixels.setUint32(4 * place++, runs[run + 1] * 256 + 255);
  }
  const canvas = Object.assign(make('canvas', picture ? '' : 'dots'), {width, height, role: 'img', ariaLabel: lines?.join(' ') || name});
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return make('figure', '', canvas, make('figcaption', '', `${name} (${model})`));
}

export async function displays() {
  // An answer that takes longer would be shown as if it were fresh.
  const panel = await ask('panel', {pictures: true}, 1000);
  return [panel.displays.length > 0 ? make('div', 'displays', ...panel.displays.map(draw)) : make('p', 'faint', say.nothing)];
}
