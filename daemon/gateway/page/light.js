// The irradiance and the dose of the cycle on show, as they grow.

import {ask} from './api.js';
import {part} from './dom.js';
import {plot} from './plot.js';
import {amount, language, say} from './words.js';

// Each has the seconds of exposure, the irradiance and the dose.
let points = /** @type {number[][]} */ ([]);
let shownCycle = '';
let drawn = '';

/**
 * For a page that was opened or woken late. The record has no doses, so the dose is shared out by the irradiance.
 * @param {number} id
 * @param {number[]} before the last point that the page has
 * @param {number[]} after the first since
 */
async function fillGap(id, before, after) {
  const mine = shownCycle;
  const {samples} = await ask('cycle', {id, under_way: true});
  const missed = samples.map((each) => [each.exposed_ms / 1000, each.irradiance_mw_cm2, 0]).filter(([time]) => time > before[0] && time < after[0]);
  let [time, light] = [before[0], 0];
  for (const point of missed) [time, point[2]] = [point[0], (light += point[1] * (point[0] - time))];
  light += after[1] * (after[0] - time);
  for (const point of missed) point[2] = before[2] + ((after[2] - before[2]) * point[2]) / (light || 1);
  if (mine === shownCycle) points = [...points, ...missed].sort((first, second) => first[0] - second[0]);
}

/** @param {import('./types.js').View} view */
export function showLight({status}) {
  part('light').hidden = true;
  if (!status) return;
  const cycle = `${status.started_at} ${status.cycle}`;
  if (cycle !== shownCycle) [shownCycle, points] = [cycle, []];
  const last = points[points.length - 1] ?? [-1, 0, 0];
  const point = [status.exposed_ms / 1000, status.irradiance_mw_cm2 ?? NaN, status.dose_mj_cm2 ?? 0];
  if (status.state === 'running' && point[1] >= 0 && point[0] - last[0] >= Math.max(0.5, point[0] / 200)) {
    if (point[0] - last[0] > Math.max(4, point[0] / 50) && status.record_id) fillGap(status.record_id, last, point).catch(() => {});
    points.push(point);
  }

  part('light').hidden = points.length === 0 || !['uv', 'paused', 'done'].includes(status.glance.tone);
  const news = JSON.stringify([cycle, points.length, status.state, point[1] >= 0, language]);
  if (part('light').hidden || news === drawn) return;
  drawn = news;
  const axis = {across: say.seconds, reach: status.set_ms / 1000};
  const reading = status.state === 'running' && point[1] >= 0 ? `: ${amount(point[1], 2)}` : ',';
  part('light').replaceChildren(
    plot(points.map(([time, , given]) => [time, given]), {...axis, title: `${say.dose}, ${say.doseUnit}`, kind: 'dose', target: status.set_dose_mj_cm2}),
    plot(points, {...axis, title: `${say.irradiance}${reading} ${say.irradianceUnit}`}));
}
