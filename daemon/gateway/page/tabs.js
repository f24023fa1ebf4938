// The tabs beside the status, and the history's filters.

import {ask} from './api.js';
import {find, make, part, setText} from './dom.js';
import {displays} from './mirror.js';
import {overview} from './overview.js';
import {events, history} from './records.js';
import {explain, say, useZone} from './words.js';

const outcome = find('outcome', HTMLSelectElement);
const buttons = [...part('more').querySelectorAll('nav button')].filter((each) => each instanceof HTMLElement);

let chosen = 'history';
/** @type {import('./types.js').Status?} */
let status = null;
// What the tab was loaded for. It is loaded again when this changes.
let loadedFor = '';
let chainEnd = '';
let [isLoading, isWantedAgain] = [false, false];

function filter() {
  const value = (/** @type {string} */ id) => find(id, HTMLInputElement).value.trim();
  const isAnyShort = outcome.value === 'unfinished';
  const all = {since: value('since'), until: value('until'), label: value('sought'), outcome: !isAnyShort && outcome.value, unfinished: isAnyShort};
  return Object.fromEntries(Object.entries(all).filter(([, given]) => given));
}

/** @type {Record<string, () => Promise<Node[]>>} */
const contents = {
  history: history({}),
  overview,
  events,
  // The records stay true while the cabinet is out of reach. The displays do not.
  displays: async () => (status ? displays(status) : [make('p', 'faint', say.unknown)]),
};

/** One load at a time, so that a list is never added to twice. */
async function load() {
  for (const each of buttons) each.ariaCurrent = String(each.dataset.tab === chosen);
  part('filters').hidden = chosen !== 'history';
  const query = Object.entries({...filter(), bom: true}).map(([name, value]) => [name, value === true ? '1' : String(value)]);
  find('csv', HTMLAnchorElement).href = `history.csv?${new URLSearchParams(query)}`;
  isWantedAgain = isLoading;
  if (isLoading) return;

  isLoading = true;
  const wanted = contents[chosen];
  const [content, trouble] = await wanted().then((nodes) => [nodes, ''], (error) => [null, explain(error)]);
  isLoading = false;
  const tab = part('tab');
  if (wanted === contents[chosen]) {
    setText('trouble', trouble);
    const isShown = content ? content[0] === tab.firstChild : tab.dataset.tab === chosen && chosen !== 'displays';
    if (!isShown) tab.replaceChildren(...content ?? []);
    tab.dataset.tab = chosen;
  }
  if (isWantedAgain) void load();
}

for (const each of buttons) {
  each.onclick = () => {
    chosen = each.dataset.tab ?? chosen;
    void load();
  };
}
part('filters').onchange = () => {
  contents.history = history(filter());
  void load();
};

// Not every record changes the status, but each lengthens the chain.
setInterval(async () => {
  if (!status) return;
  const latest = await ask('checkpoint').then(({checkpoint}) => checkpoint?.text ?? '', () => chainEnd);
  if (latest !== chainEnd || part('trouble').textContent || (chosen === 'overview' && status?.lamp)) void load();
  chainEnd = latest;
}, 3000);
setInterval(() => chosen === 'displays' && status && !isLoading && load(), 700);

export function translateTabs() {
  const {value} = outcome;
  const choices = {'': say.all, 'unfinished': say.notFinished, ...say.outcomes};
  outcome.replaceChildren(...Object.entries(choices).map(([code, name]) => new Option(name, code)));
  outcome.value = value;
  loadedFor = '';
}

/** @param {import('./types.js').View} view */
export function showTabs(view) {
  ({status} = view);
  part('more').hidden = !view.session || (view.why === 'unpaired' && !status);
  if (!view.session) return;
  setText('zone', useZone(view.session));
  if (!status && chosen !== 'displays') return;
  const news = JSON.stringify([status?.outcome && [status.cycle, status.record_id], status?.fault?.code, chosen === 'displays' && [status?.state, status?.lamp]]);
  if (news !== loadedFor) void load();
  loadedFor = news;
}
