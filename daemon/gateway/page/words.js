import {Refused} from './api.js';
import {make} from './dom.js';
import {codes, languages} from './phrases.js';

export let language = 'en';
/**
 * The phrases by their codes. Those of a group, such as `outcomes.stopped`, are in an object of that name.
 * @type {Record<string, any>}
 */
export let say = {};

/** @param {readonly (string | null)[]} wanted the best first */
export function speak(wanted) {
  language = wanted.map((tag) => tag?.split('-')[0] ?? '').find((code) => Object.keys(languages).includes(code)) ?? 'en';
  say = {};
  codes.forEach((code, row) => {
    const [name, word] = code.split('.');
    const phrase = languages[language][row];
    say[name] = word ? {...say[name], [word]: phrase} : phrase;
  });
}
speak([]);

export const languageOptions = () =>
  Object.entries(languages).map(([lang, phrases]) => Object.assign(new Option(phrases[codes.indexOf('languageName')], lang), {lang}));

/** @type {(phrase: string, ...values: (string | number)[]) => string} */
export const filled = (phrase, ...values) => phrase.replace(/\{(\d)\}/g, (_, place) => String(values[place]));

/**
 * The words for one of the daemon's codes. One that only a newer daemon knows is shown as `otherwise`.
 * @param {Record<string, string>} table
 * @param {string} code
 */
export const named = (table, code, otherwise = code) => (Object.keys(table).includes(code) ? table[code] : otherwise);

/** @param {(string | null | undefined | false)[]} pieces */
export const joined = (pieces, between = ' · ') => pieces.filter(Boolean).join(between);

/** @param {number} seconds */
export function clock(seconds) {
  const two = (/** @type {number} */ count) => String(Math.floor(count)).padStart(2, '0');
  const rest = `${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
  return seconds < 3600 ? rest : `${Math.floor(seconds / 3600)}:${rest}`;
}

/** @param {number} ms */
export const clockUp = (ms) => clock(Math.ceil(ms / 1000));

/** @param {number} value */
export const amount = (value, digits = 1) =>
  (Math.floor(value * 10 ** digits + 1e-9) / 10 ** digits).toLocaleString(language, {maximumFractionDigits: digits});

/** @param {import('./types.js').Dosage} cycle */
export const exposure = ({figures: {exposed_s: given, set_s: set}}) => (set === null ? clock(given) : filled(say.of, clock(given), clock(set)));

/** @param {import('./types.js').Dosage} cycle */
export function dose({figures: {dose_mj_cm2: given}, set_dose_mj_cm2: set, dose_is_bound: isBound}) {
  const number = joined([isBound && say.atLeast, amount(given ?? 0, 6)], ' ');
  return `${set === null ? number : filled(say.of, number, amount(set, 6))} ${say.doseUnit}`;
}

// Records are dated in the cabinet's time zone, as its reports are. A zone that the browser does not know goes by its offset.
let zone = {timeZone: 'UTC', shift: 0};

/**
 * Returns a sentence on the zone, if the browser is in another.
 * @param {import('./types.js').Session} session
 */
export function useZone({time_zone: name, utc_offset_s: offset}) {
  try {
    zone = {timeZone: new Intl.DateTimeFormat('en', {timeZone: name}).resolvedOptions().timeZone, shift: 0};
  } catch {
    zone = {timeZone: 'UTC', shift: offset * 1000};
  }
  return offset === -60 * new Date().getTimezoneOffset() ? '' : filled(say.zone, name);
}

/** @type {(time: string | number, locale: string, options: Intl.DateTimeFormatOptions) => string} */
const dated = (time, locale, options) => new Date(new Date(time).getTime() + zone.shift).toLocaleString(locale, {...options, timeZone: zone.timeZone});

/**
 * A question mark follows a time from a clock that was not synchronised.
 * @type {(utc: string, isSynchronised?: boolean | null, timeStyle?: 'short' | 'medium') => string}
 */
export const when = (utc, isSynchronised, timeStyle = 'short') => dated(utc, language, {dateStyle: 'medium', timeStyle}) + (isSynchronised === false ? '?' : '');

/** The day as the daemon takes it, such as 2030-01-31. */
export const dayOf = (/** @type {string | number} */ time) => dated(time, 'sv', {dateStyle: 'short'});

/**
 * The daemon's own message is in English, and has the particulars.
 * @param {{code: string, message: string}} warning
 */
export function warningWords({code, message}) {
  const phrase = language === 'en' ? '' : named(say.warnings, code, '');
  return phrase ? [`${phrase} `, inEnglish(message)] : [message];
}

/** @param {string} text */
export const inEnglish = (text) => Object.assign(make('small', '', text), {lang: 'en'});

/** @param {{reason: string?, guard?: string?}} cycle */
export const cause = ({reason, guard}) => joined([reason && named(say.reasons, reason, ''), reason === 'guard' && guard], ': ');

/** @param {unknown} error */
export const explain = (error) => (error instanceof Refused ? named(say.refusals, error.reason, error.message) : say.noAnswer);
