// The data that the report embeds, and the geometry of its lines.

/**
 * @typedef {{x: number, y: number}} Point
 *
 * @typedef {object} Site
 * @property {string} name
 * @property {string} label The name, cut short if need be.
 * @property {number} x
 * @property {number} y
 * @property {number} angle Where its label is furthest from its links, in radians.
 * @property {boolean} [gateway]
 *
 * @typedef {object} Line One medium of one link.
 * @property {number} link
 * @property {number} a
 * @property {number} b
 * @property {"optical"|"wired"|"radio"} medium
 * @property {string} colour
 * @property {number} [product] An index into the scene's products.
 * @property {number} [channel]
 * @property {"standby"|"down"} [state] Absent while it carries traffic, or could.
 * @property {number} bend How far its middle lies to one side, as a share of its length.
 * @property {number} width In pixels, at full size.
 * @property {string} load
 * @property {boolean} [inBottleneck]
 * @property {boolean} [leadsBottleneck] Whether it carries its bottleneck's badge.
 *
 * @typedef {{rate: string, sites: number[], lines: number[]}} Path
 * @typedef {{name: string, ends: number[], paths: Path[]}} Demand
 *
 * @typedef {object} Case The plan itself, or the plan under one condition.
 * @property {Line[]} lines
 * @property {Demand[]} demands
 * @property {number[]} unservedSites
 */

/**
 * @type {{sites: Site[], cases: Case[], labelOrder: number[], products: string[], frame: Point[],
 *   metresPerUnit: number, size: number}}
 */
const scene = JSON.parse(document.getElementById("scene").textContent);
/** The case that is on show. */
let shown = scene.cases[0];

const INK = "#1b2430";

/** @param {Line} line @returns {string} */
function colourOf({ state, colour }) {
  return state === "down" ? "#6b7685" : colour;
}

/** @param {Point} a @param {Point} b @returns {number} */
function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** @param {Line} line @param {number} t From 0 at `a` to 1 at `b`. @returns {Point} */
function along(line, t) {
  const [a, b] = [scene.sites[line.a], scene.sites[line.b]];
  const [dx, dy, out] = [b.x - a.x, b.y - a.y, 4 * t * (1 - t) * line.bend];
  return { x: a.x + t * dx - out * dy, y: a.y + t * dy + out * dx };
}

/** In map units. It is infinite beyond the line's ends. @param {Point} point @param {Line} line @returns {number} */
function distanceToLine(point, line) {
  const [a, b] = [scene.sites[line.a], scene.sites[line.b]];
  const t = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / distance(a, b) ** 2;
  return t > 0 && t < 1 ? distance(point, along(line, t)) : Infinity;
}

/** @template T @param {T[]} items @param {(item: T) => boolean} test @returns {number[]} */
function indicesWhere(items, test) {
  return items.flatMap((item, index) => (test(item) ? [index] : []));
}
