// Draws what keeps its size on screen: labels, the selection and the scale bar.

/**
 * @typedef {object} Site
 * @property {string} name
 * @property {string} label The name, cut short if need be.
 * @property {number} x
 * @property {number} y
 * @property {number} angle Where its label is furthest from its links, in radians.
 * @property {boolean} [gateway]
 * @property {boolean} [unserved]
 *
 * @typedef {object} Strand One medium of one link.
 * @property {number} a
 * @property {number} b
 * @property {number} channel 0 for the optical link.
 * @property {number} bow How far it curves, as a share of its length.
 * @property {number} width In pixels, at full size.
 * @property {string} load
 * @property {boolean} [bottleneck]
 * @property {boolean} [flagged] Whether it bears its bottleneck's mark.
 *
 * @typedef {{rate: string, sites: number[], strands: number[]}} Path
 * @typedef {{name: string, ends: number[], paths: Path[]}} Demand
 * @typedef {{sites: number[], strands: number[], paths?: Path[], ringed?: number}} Selection
 */

/**
 * @type {{sites: Site[], strands: Strand[], demands: Demand[], labelOrder: number[],
 *   colours: string[], frame: Spot[], metresPerUnit: number, size: number}}
 */
const scene = JSON.parse(document.getElementById("scene").textContent);
const INK = "#1b2430";
const ALERT = "#c4161c";
const GLOW = "#ffc933";
/** Screen area for each site name, beyond which a map is more label than map. */
const AREA_PER_NAME_PX = 9000;
const SHORTEST_BADGED_PX = 38;
/** With more sites in view, a badge has nowhere better to go. */
const MOST_SPARED_SITES = 150;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `600 12px ${getComputedStyle(document.body).fontFamily}`;

/**
 * @param {string} tag
 * @param {Record<string, string|number>} attributes
 * @param {string} text
 * @returns {SVGElement}
 */
function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

/** @param {number} channel @returns {string} */
function colourOf(channel) {
  return channel === 0 ? INK : scene.colours[(channel - 1) % scene.colours.length];
}

/** @param {Strand} strand @param {number} t From 0 at `a` to 1 at `b`. @returns {Spot} */
function along(strand, t) {
  const [a, b] = [scene.sites[strand.a], scene.sites[strand.b]];
  const [dx, dy, out] = [b.x - a.x, b.y - a.y, 4 * t * (1 - t) * strand.bow];
  return { x: a.x + t * dx - out * dy, y: a.y + t * dy + out * dx };
}

/** One frame's worth of shapes. */
class Overlay {
  /** @type {SVGElement[]} */
  shapes = [];
  /** The rectangles that labels have taken. @type {{x: number, y: number, width: number, target: string}[]} */
  #taken = [];

  /** @param {View} view @param {number} size Marker size, as a share of full size. */
  constructor(view, size) {
    this.view = view;
    this.size = size;
  }

  /** @param {Selection} selection */
  highlight({ sites, strands, paths = [], ringed }) {
    const lines = strands.map((index) => scene.strands[index]);
    for (const strand of lines) this.#line(strand, strand.channel === 0 ? GLOW : "#fff", 5);
    for (const strand of lines) this.#line(strand, colourOf(strand.channel), 1);
    for (const path of paths) {
      path.strands.forEach((strand, hop) => this.#arrow(scene.strands[strand], path.sites[hop]));
    }
    const r = 2 + 5 * this.size;
    for (const index of sites) {
      const { x, y } = this.view.toScreen(scene.sites[index]);
      if (!this.view.holds({ x, y })) continue;
      if (index === ringed) this.shapes.push(shape("circle", { cx: x, cy: y, r: r + 7, class: "ring" }));
      this.shapes.push(
        scene.sites[index].gateway
          ? shape("rect", { x: x - r - 2, y: y - r - 2, width: 2 * r + 4, height: 2 * r + 4, fill: INK, stroke: "#fff" })
          : shape("circle", { cx: x, cy: y, r, fill: "#fff", stroke: INK, "stroke-width": 2 }),
      );
    }
  }

  /** Keeps labels off the gateways. */
  spareGateways() {
    scene.sites.forEach((site, index) => {
      const pixel = site.gateway && this.view.toScreen(site);
      if (pixel && this.view.holds(pixel)) this.#taken.push({ ...pixel, width: 4, target: `site-${index}` });
    });
  }

  crosses() {
    const arm = 2 + 4 * this.size;
    const d = scene.sites
      .filter((site) => site.unserved)
      .map((site) => this.view.toScreen(site))
      .filter((pixel) => this.view.holds(pixel))
      .map(({ x, y }) => `M${x - arm} ${y - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`)
      .join("");
    this.shapes.push(shape("path", { d, stroke: ALERT, "stroke-width": 1 + 1.5 * this.size }));
  }

  /** Writes each strand's channel on it, for readers who can't go by colour. @param {number[]} strands */
  badges(strands) {
    let left = this.#most();
    const markers = scene.sites.map((site) => this.view.toScreen(site)).filter((pixel) => this.view.holds(pixel));
    const hidesSite = (/** @type {Spot} */ spot) =>
      markers.length <= MOST_SPARED_SITES && this.view.holds(spot) && markers.some((one) => distance(one, spot) < 18);
    for (const index of strands) {
      const strand = scene.strands[index];
      const lengthPx = distance(scene.sites[strand.a], scene.sites[strand.b]) * this.view.scale;
      if (!strand.flagged && (strand.channel === 0 || lengthPx < SHORTEST_BADGED_PX)) continue;
      const text = `${strand.channel || ""}${strand.flagged ? " !" : ""}`.trim();
      const width = 10 + 6.5 * text.length;
      // Staggered, so that the strands of one link each have room.
      const first = 0.5 + 0.13 * Math.sign(strand.bow);
      const spots = [first, first - 0.14, first + 0.14].map((t) => this.view.toScreen(along(strand, t)));
      spots.sort((one, other) => Number(hidesSite(one)) - Number(hidesSite(other)));
      const spot = this.#claim(spots, width, `link-${index}`);
      if (!spot) continue;
      const [fill, stroke] = strand.flagged ? [ALERT, "#fff"] : ["#fff", colourOf(strand.channel)];
      this.shapes.push(
        shape("rect", { x: spot.x - width / 2, y: spot.y - 8, width, height: 16, rx: strand.flagged ? 2 : 8, fill, stroke }),
        shape("text", { x: spot.x, y: spot.y + 4, class: "badge", fill: strand.flagged ? "#fff" : INK }, text),
      );
      if (--left <= 0) return;
    }
  }

  /** @param {number[]} sites The most important first. */
  names(sites) {
    let left = this.#most();
    for (const index of sites) {
      const site = scene.sites[index];
      const { x, y } = this.view.toScreen(site);
      if (!this.view.holds({ x, y })) continue;
      const width = ruler.measureText(site.label).width + 4;
      const gap = site.gateway ? 11 + 8 * this.size : 4 + 10 * this.size;
      const spots = [0, 0.5, -0.5, 1, -1, 2].map((turn) => {
        const angle = site.angle + (turn * Math.PI) / 2;
        return { x: x + Math.cos(angle) * (gap + width / 2), y: y + Math.sin(angle) * (gap + 7) };
      });
      const spot = this.#claim(spots, width, `site-${index}`);
      if (!spot) continue;
      this.shapes.push(shape("text", { x: spot.x, y: spot.y + 4, class: "name" }, site.label));
      if (--left <= 0) return;
    }
  }

  scaleBar() {
    const pixelsPerMetre = this.view.scale / scene.metresPerUnit;
    const power = 10 ** Math.floor(Math.log10(130 / pixelsPerMetre));
    const metres = [5, 2, 1].map((factor) => factor * power).find((m) => m * pixelsPerMetre <= 130) ?? power;
    const text = metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`;
    const [length, y] = [metres * pixelsPerMetre, this.view.height - 10];
    this.#taken.push({ x: 12 + length / 2, y: y - 8, width: length, target: "" });
    this.shapes.push(
      shape("path", { d: `M12 ${y - 5}v5h${length}v-5`, fill: "none", stroke: INK, "stroke-width": 1.5 }),
      shape("text", { x: 12 + length / 2, y: y - 6, class: "name scale" }, text),
    );
  }

  /** What the label at a pixel stands for. @param {Spot} pixel @returns {string} */
  labelAt({ x, y }) {
    return this.#taken.find((box) => Math.abs(box.x - x) < box.width / 2 && Math.abs(box.y - y) < 8)?.target ?? "";
  }

  /** @returns {number} */
  #most() {
    return Math.max(24, (this.view.width * this.view.height) / AREA_PER_NAME_PX) * (0.15 + 0.85 * this.size ** 2);
  }

  /**
   * Takes the first free place for the label of `target`.
   * @param {Spot[]} spots @param {number} width @param {string} target @returns {Spot|undefined}
   */
  #claim(spots, width, target) {
    const free = spots.find(
      ({ x, y }) =>
        this.view.holds({ x: x - width / 2, y: y - 8 }) &&
        this.view.holds({ x: x + width / 2, y: y + 8 }) &&
        this.#taken.every((box) => Math.abs(box.x - x) > (box.width + width) / 2 + 1 || Math.abs(box.y - y) > 17),
    );
    if (free) this.#taken.push({ ...free, width, target });
    return free;
  }

  /** @param {Strand} strand @param {string} stroke @param {number} extraPx */
  #line(strand, stroke, extraPx) {
    const [a, middle, b] = [0, 0.5, 1].map((t) => this.view.toScreen(along(strand, t)));
    const d = `M${a.x} ${a.y}Q${2 * middle.x - (a.x + b.x) / 2} ${2 * middle.y - (a.y + b.y) / 2} ${b.x} ${b.y}`;
    const width = 1 + (strand.width - 1) * this.size + extraPx;
    this.shapes.push(shape("path", { d, fill: "none", stroke, "stroke-width": width, "stroke-linecap": "round" }));
  }

  /** @param {Strand} strand @param {number} from The site that sends. */
  #arrow(strand, from) {
    const at = (/** @type {number} */ t) => this.view.toScreen(along(strand, from === strand.a ? t : 1 - t));
    if (distance(at(0), at(1)) < 30) return;
    const [tail, tip] = [at(0.76), at(0.78)];
    const degrees = (Math.atan2(tip.y - tail.y, tip.x - tail.x) * 180) / Math.PI;
    const transform = `translate(${tip.x} ${tip.y})rotate(${degrees})scale(${0.6 + 0.5 * this.size})`;
    this.shapes.push(shape("path", { d: "M8 0-8 8-5 0-8-8z", transform, fill: colourOf(strand.channel), stroke: "#fff" }));
  }
}
