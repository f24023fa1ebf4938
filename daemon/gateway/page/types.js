// What the page uses of the daemon's answers. docs/socket.md explains each field.

/**
 * @typedef {object} Dosage
 * @property {number?} set_dose_mj_cm2
 * @property {number?} dose_mj_cm2
 * @property {string?} dose_source
 * @property {boolean?} dose_is_bound
 * @property {{exposed_s: number, set_s: number?, dose_mj_cm2: number?}} figures
 */

/**
 * A cycle as the status describes it, or the one that the load is owed.
 * @typedef {Dosage & {
 *   record_id: number?, outcome: string?, reason: string?, guard: string?, program: string?, label: string?,
 *   set_ms: number, exposed_ms: number, min_duration_ms: number
 * }} Result
 */

/**
 * @typedef {Result & {
 *   state: string, lamp: boolean, door: string, simulated: boolean, stopping: boolean, about_to_light: boolean,
 *   fault: {code: string, message: string, cause_remains: boolean, guard?: string}?,
 *   warnings: {code: string, message: string}[], guards: {name: string, safe: boolean, safe_in_ms: number?}[],
 *   displays: {name: string, ok: boolean, problem?: string}[],
 *   armed_for_ms: number?, remote_refusal: string?, epoch: number, selected_program: string,
 *   cycle: number?, remaining_ms: number, lights_in_ms: number?, expires_in_ms: number?, unfinished: Result?,
 *   next: {label: string?, operator: string?}?,
 *   glance: {tone: string, headline: string, advice: string?, afterwards: string?, clock_s: number?, progress: number?}
 * }} Status
 */

/**
 * @typedef {Dosage & {
 *   id: number, started_at: string, clock_synchronised: boolean, program: string?, label: string?, trial?: boolean,
 *   operator: string?, started_by: string, user: string?, outcome: string, reason: string?, fault: string?, guard?: string,
 *   set_ms: number?, exposed_ms: number, pauses: number, evidence: string?
 * }} Cycle
 */

/** @typedef {{at: string, kind: string, detail: string?, means: string?, user: string?}} CabinetEvent */
/** @typedef {{name: string, duration_ms: number?, dose_mj_cm2?: number}} Program */
/** @typedef {{name: string, model: string, lines?: string[], rows?: string[], picture?: Picture}} Display */
/** @typedef {{width: number, height: number, runs: number[]}} Picture */
/** @typedef {{limit?: number, before?: number, since?: string, until?: string, outcome?: string}} Filter */

/**
 * @typedef {{
 *   hours: number?, rated_hours: number, starts: number, rated_starts: number?, relay_operations: number,
 *   rated_relay_operations: number, fitted_at: string?, warnings: {code: string, message: string}[],
 *   decline: {lamp_hours: number, irradiance_mw_cm2: number}[]
 * }} Lamp
 */

/**
 * The result of each method that the page reads.
 * @typedef {{
 *   info: {name: string}, programs: {programs: Program[]}, lamp: Lamp, panel: {displays: Display[]},
 *   history: {cycles: Cycle[], next: number?}, events: {events: CabinetEvent[], next: number?},
 *   cycle: Cycle & {samples: {exposed_ms: number, irradiance_mw_cm2: number}[]}
 * }} Results
 */

/**
 * What the page knows of the cabinet. Without a status, `why` says why the state is unknown.
 * @typedef {{status: Status?, why: 'connecting' | 'gateway' | 'daemon' | 'unpaired', role: string?}} View
 */

export {};
