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
 *   next: {label: string?, operator: string?}?, missed: {at: string, message: string}?,
 *   operator: string?, started_at: string?, irradiance_mw_cm2: number?,
 *   glance: {tone: string, headline: string, advice: string?, afterwards: string?, clock_s: number?, progress: number?}
 * }} Status
 */

/**
 * @typedef {Dosage & {
 *   id: number, started_at: string, clock_synchronised: boolean, ended_at: string?, end_clock_synchronised: boolean?,
 *   still_owed?: boolean, program: string?, label: string?, trial?: boolean,
 *   operator: string?, started_by: string, user: string?, outcome: string, reason: string?, fault: string?, guard?: string,
 *   set_ms: number?, exposed_ms: number, pauses: number, evidence: string?
 * }} Cycle
 */

/**
 * @typedef {{
 *   id: number, at: string, clock_synchronised: boolean?, kind: string, detail: string?, means: string?, user: string?, cycle: number?
 * }} CabinetEvent
 */
/** @typedef {{name: string, duration_ms: number?, dose_mj_cm2?: number}} Program */
/** @typedef {{name: string, model: string, lines: string[]?, is_dots: boolean, bands: string[]}} Display */
/** @typedef {{role: string, time_zone: string, utc_offset_s: number, warnings: {code: string, message: string}[]}} Session */
/** @typedef {{limit?: number, before?: number, after?: number, since?: string, until?: string, outcome?: string}} Filter */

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
 *   info: {name: string, controls: string[]}, programs: {programs: Program[]}, lamp: Lamp, checkpoint: {checkpoint: {text: string}?},
 *   dose: {standing: string, dose_source: string?, checks: {check: string, due: boolean, due_at: string?}[]},
 *   verify: {id: number, done: boolean, ok: boolean, flaws: {message: string}[], breaks: CabinetEvent[]},
 *   history: {cycles: Cycle[], next: number?}, events: {events: CabinetEvent[], next: number?},
 *   cycle: Cycle & {samples: {exposed_ms: number, irradiance_mw_cm2: number}[]}
 * }} Results
 */

/**
 * What the page knows of the cabinet. Without a status, `why` says why the state is unknown.
 * @typedef {{
 *   status: Status?, why: 'connecting' | 'gateway' | 'daemon' | 'unpaired' | 'foreign', session: Session?, controls?: string[]
 * }} View
 */

export {};
