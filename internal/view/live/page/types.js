// The parts of api/state that the page uses. Rates are in bit/s, and times in the scenario's seconds.

/**
 * @typedef {object} State
 * @property {string} scenario
 * @property {string} algorithm
 * @property {number} time_s
 * @property {number} slowdown
 * @property {Verdict | null} verdict
 * @property {{id: string, text: string, grade: string, detail: string}[]} badges
 * @property {string} steps
 * @property {string} lab Tells one lab from the next.
 * @property {number} clock_ms The clock of the lab's machine.
 * @property {boolean} ended
 * @property {boolean} takes_changes
 * @property {boolean} token_fits
 * @property {string} drawn Names the map that goes with this state.
 * @property {string} [map] That map, if the request named another.
 * @property {{sample: string, words: string[]}[]} legend
 * @property {{name: string, state: string}[]} switches
 * @property {Port[]} ports
 * @property {Flow[]} flows
 * @property {number} flows_omitted
 * @property {string[][] | null} transfers The cells of their table.
 * @property {number} transfers_omitted
 * @property {string[]} palette
 * @property {number[]} tables The indices of the ports that come with their table.
 */

/**
 * @typedef {object} Verdict
 * @property {number} epoch
 * @property {number} epoch_start_s
 * @property {string[] | null} changes
 * @property {string} judged_by
 * @property {string} [unjudged_kind]
 * @property {number} window_s The time that measured figures cover. While it is 0, they are not measurements.
 */

/**
 * @typedef {object} Port
 * @property {string} name
 * @property {string} from
 * @property {string} to
 * @property {number} capacity_bps
 * @property {number} loss
 * @property {boolean} down
 * @property {number} queue_bytes
 * @property {number} queue_peak_bytes
 * @property {number} advertised_bps
 * @property {number} flows_known
 * @property {number} flows_marked
 * @property {Record<string, number>} dropped
 * @property {Record<string, number>} [state]
 * @property {{flow: string, recorded_bps: number, marked: boolean, feedback: boolean}[]} [table]
 * @property {{class: string, path: string, label: string, title: string}} arrow
 */

/**
 * @typedef {object} Flow
 * @property {string} name
 * @property {boolean} active
 * @property {number} optimal_bps
 * @property {number} allowed_bps
 * @property {number} delivered_bps
 * @property {string[]} path
 * @property {string} [limited_by]
 * @property {boolean | null} fair
 * @property {string} held_by
 * @property {Record<string, {cut_off: boolean, delivered_bps: number}>} [sinks] Those of a tree.
 */

export {};
