// The tabs beside the status, and the history's filters.

import {explain} from './controls.js';
import {find, make, part} from './dom.js';
import {displays} from './mirror.js';
import {events, history, lamp} from './records.js';
import {say} from './words.js';

const outcome = find('outcome', HTMLSelectElement);
const buttons = [...part('more').querySelectorAll('nav button')].filter((each) => each instanceof HTMLElement);

let chosen = 'history';
let isKnown = false;
// Counts the loads, so that a late answer is not shown under another tab.
let turn = 0;
// What the tab was loaded for. It is loaded again when this changes.
let loadedFor = '';

/**
 * A time of the field's day, in UTC. The list is in this browser's time zone, which need not be the cabinet's.
 * @param {string} id
 * @param {string} time
 */
function moment(id, time) {
  const day = find(id, HTMLInputElement).value;
  const local = new Date(`${day}T${time}`);
  return Number.isNaN(local.getTime()) ? day : local.toISOString().replace('.000', '');
}

function filter() {
  const chosenValues = {since: moment('since', '00:00:00'), until: moment('until', '23:59:59'), outcome: outcome.value};
  return Object.fromEntries(Object.entries(chosenValues).filter(([, value]) => value));
}

/** @type {Record<string, () => Promise<(Node | string)[]>>} */
const contents = {history: () => history(filter()), events, lamp, displays};

async function load() {
  const mine = ++turn;
  for (const each of buttons) each.ariaCurrent = String(each.dataset.tab === chosen);
  part('filters').hidden = chosen !== 'history';
  find('csv', HTMLAnchorElement).href = `/history.csv?${new URLSearchParams({...filter(), bom: '1'})}`;
  // The records stay true while the cabinet is out of reach. The displays do not.
  if (chosen === 'displays' && !isKnown) return part('tab').replaceChildren(make('p', 'faint', say.unknown));

  const content = await contents[chosen]().catch((error) => [make('p', 'bad', explain(error))]);
  if (mine !== turn) return;
  part('tab').replaceChildren(...content);
  if (chosen === 'displays') setTimeout(() => mine === turn && load(), 700);
}

for (const each of buttons) {
  each.onclick = () => {
    chosen = each.dataset.tab ?? chosen;
    void load();
  };
}
part('filters').onchange = load;

export function translateTabs() {
  const {value} = outcome;
  outcome.replaceChildren(new Option(say.all, ''), ...Object.entries(say.outcomes).map(([code, name]) => new Option(name, code)));
  outcome.value = value;
  loadedFor = '';
}

/** @param {import('./types.js').View} view */
export function showTabs({status, role, why}) {
  part('more').hidden = role === null || (why === 'unpaired' && !status);
  const wasKnown = isKnown;
  isKnown = status !== null;
  // A new cycle, or a fault, may have added a record. Nothing else loads the list again, so that it keeps its place.
  const records = status && [status.outcome && [status.cycle, status.record_id], status.fault?.code];
  const news = status ? JSON.stringify([records, chosen === 'displays' && [status.state, status.lamp]]) : loadedFor;
  const hasFailed = part('tab').querySelector(':scope > p.bad:only-child') !== null;
  if (news !== loadedFor || (isKnown !== wasKnown && (chosen === 'displays' || hasFailed))) void load();
  loadedFor = news;
}
