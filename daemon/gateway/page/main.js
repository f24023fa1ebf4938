import {ask} from './api.js';
import {setPrograms, showControls} from './controls.js';
import {find, setText} from './dom.js';
import {showGlance} from './glance.js';
import {showLight} from './light.js';
import {follow} from './live.js';
import {showNames} from './next.js';
import {showSimulator} from './simulator.js';
import {showTabs, translateTabs} from './tabs.js';
import {language, languageOptions, say, speak} from './words.js';

/** @type {import('./types.js').View} */
let shown = {status: null, why: 'connecting', session: null};
/** @type {string[]} */
let controls = [];
// A reload or a restart may change the name and the programs, and either changes the epoch.
/** @type {number | null} */
let askedIn = null;

/** @param {number} epoch */
async function showSettings(epoch) {
  askedIn = epoch;
  try {
    const [info, {programs}] = await Promise.all([ask('info'), ask('programs')]);
    if (askedIn !== epoch) return;
    setText('name', info.name);
    ({controls} = info);
    setPrograms(programs, epoch);
    show(shown);
  } catch {
    askedIn = null;
  }
}

/** @param {import('./types.js').View} latest */
function show(latest) {
  const view = (shown = {...latest, controls});
  showGlance(view);
  showLight(view);
  showControls(view);
  showNames(view);
  showSimulator(view);
  showTabs(view);
  if (view.status && view.status.epoch !== askedIn) void showSettings(view.status.epoch);
}

/** @param {string?} wanted */
function translate(wanted) {
  speak([wanted, ...navigator.languages]);
  document.documentElement.lang = chooser.value = language;
  const phrase = (/** @type {string?} */ key) => say[key ?? ''];
  document.querySelectorAll('[data-say]').forEach((each) => (each.textContent = phrase(each.getAttribute('data-say'))));
  document.querySelectorAll('[data-label]').forEach((each) => (each.ariaLabel = phrase(each.getAttribute('data-label'))));
  translateTabs();
  show(shown);
}

const chooser = find('language', HTMLSelectElement);
chooser.append(...languageOptions());
chooser.onchange = () => {
  translate(chooser.value);
  localStorage.setItem('language', language);
};
translate(localStorage.getItem('language'));
follow(show);
