import {ask} from './api.js';
import {showControls, showPrograms} from './controls.js';
import {find, setText} from './dom.js';
import {showGlance} from './glance.js';
import {follow} from './live.js';
import {showSimulator} from './simulator.js';
import {showTabs, translateTabs} from './tabs.js';
import {language, say, speak} from './words.js';

/** @type {import('./types.js').View} */
let shown = {status: null, why: 'connecting', role: null};
// The name and the programs change only by a reload or a restart. They are asked for again when the state is known
// again, and when a start comes to be offered.
let askedFor = '';

async function showSettings() {
  try {
    const [info, {programs}] = await Promise.all([ask('info'), ask('programs')]);
    setText('name', info.name);
    showPrograms(programs);
  } catch {
    askedFor = '';
  }
}

/** @param {import('./types.js').View} view */
function show(view) {
  shown = view;
  showGlance(view);
  showControls(view);
  showSimulator(view);
  showTabs(view);
  const occasion = view.status ? `${language} ${view.status.remote_refusal === null}` : '';
  if (occasion && occasion !== askedFor) void showSettings();
  askedFor = occasion;
}

/** @param {string?} wanted */
function translate(wanted) {
  speak([wanted, ...navigator.languages]);
  document.documentElement.lang = chooser.value = language;
  const phrase = (/** @type {string?} */ key) => String(say[/** @type {keyof typeof say} */ (key)]);
  document.querySelectorAll('[data-say]').forEach((each) => (each.textContent = phrase(each.getAttribute('data-say'))));
  document.querySelectorAll('[data-label]').forEach((each) => (each.ariaLabel = phrase(each.getAttribute('data-label'))));
  translateTabs();
  show(shown);
}

const chooser = find('language', HTMLSelectElement);
chooser.onchange = () => {
  translate(chooser.value);
  localStorage.setItem('language', language);
};
translate(localStorage.getItem('language'));
follow(show);
