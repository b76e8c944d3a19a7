// Says what a site, link, demand or channel is: what to light on the map, and what to show beside it.

/** @typedef {Selection & {title: string, content: Node[]}} Details */

const LONGEST_LIST = 200;
const opticalCount = scene.strands.filter((strand) => strand.channel === 0).length;

/** @template T @param {T[]} items @param {(item: T) => boolean} test @returns {number[]} */
function indicesWhere(items, test) {
  return items.flatMap((item, index) => (test(item) ? [index] : []));
}

/** @param {string} target Such as `site-3`. @param {...(Node|string)} children @returns {HTMLElement} */
function linkTo(target, ...children) {
  return element("a", { href: `#${target}` }, ...children);
}

/** @param {number} channel @returns {HTMLElement} */
function chip(channel) {
  const made = element("span", { className: channel ? "chip" : "chip optical" }, channel ? `ch ${channel}` : "optical");
  made.style.setProperty("--colour", colourOf(channel));
  return made;
}

/**
 * A row of one of the tables below the map, as a list of its headings and cells.
 * @param {string} section @param {number} index @returns {HTMLElement}
 */
function facts(section, index) {
  const table = document.querySelector(`#${section} table`);
  const headings = table.querySelectorAll("th");
  const cells = [...allRows.get(table)[index].cells].slice(1).filter((cell) => cell.textContent !== "");
  const pairs = cells.flatMap((cell) => [
    element("dt", {}, headings[cell.cellIndex].textContent),
    element("dd", {}, cell.textContent),
  ]);
  return element("dl", {}, ...pairs);
}

/**
 * @template T
 * @param {string} heading @param {T[]} items @param {(item: T) => (Node|string)[]} line
 * @returns {Node[]}
 */
function listing(heading, items, line) {
  if (items.length === 0) return [];
  const lines = items.slice(0, LONGEST_LIST).map((item) => element("li", {}, ...line(item)));
  if (items.length > LONGEST_LIST) lines.push(element("li", {}, `and ${items.length - LONGEST_LIST} more`));
  return [element("h4", {}, heading), element("ul", {}, ...lines)];
}

/** @param {number} index @returns {Node[]} */
function siteLine(index) {
  return [linkTo(`site-${index}`, scene.sites[index].name)];
}

/** @param {number} index @returns {Node[]} */
function demandLine(index) {
  return [linkTo(`demand-${index}`, scene.demands[index].name)];
}

/** @param {Strand} strand @returns {string} */
function strandName(strand) {
  return `${scene.sites[strand.a].name} – ${scene.sites[strand.b].name}`;
}

/** @param {number} index @param {string} text @returns {Node[]} */
function strandLine(index, text = strandName(scene.strands[index])) {
  const { channel, load, bottleneck } = scene.strands[index];
  const note = element("small", { className: bottleneck ? "full" : "" }, bottleneck ? `${load} !` : load);
  return [chip(channel), linkTo(`link-${index}`, text), note];
}

/** @param {Path} path @returns {Node[]} */
function pathListing(path) {
  const name = (/** @type {number} */ step) => scene.sites[path.sites[step]].name;
  return listing(`Route, at ${path.rate}`, [...path.strands.keys()], (hop) =>
    strandLine(path.strands[hop], `${name(hop)} → ${name(hop + 1)}`),
  );
}

/** @param {number[]} strands @returns {number[]} */
function endsOf(strands) {
  return strands.flatMap((index) => [scene.strands[index].a, scene.strands[index].b]);
}

/** @type {Record<string, (index: number) => Details|undefined>} */
const describe = {
  site(index) {
    const site = scene.sites[index];
    if (!site) return undefined;
    const own = indicesWhere(scene.strands, ({ a, b }) => a === index || b === index);
    own.sort((one, other) => scene.strands[one].channel - scene.strands[other].channel);
    const demands = indicesWhere(scene.demands, ({ ends }) => ends.includes(index));
    const paths = demands.length === 1 ? scene.demands[demands[0]].paths : [];
    const strands = [...new Set([...own, ...paths.flatMap((path) => path.strands)])];
    const roof = indicesWhere(scene.sites, (other) => other !== site && distance(other, site) * scene.metresPerUnit < 5);
    const farEnd = (/** @type {Strand} */ { a, b }) => scene.sites[a === index ? b : a].name;
    const content = [
      facts("sites", index),
      ...listing("On the same spot", roof, siteLine),
      ...paths.flatMap(pathListing),
      ...listing("Links", own, (strand) => strandLine(strand, farEnd(scene.strands[strand]))),
      ...listing("Demands", demands, demandLine),
    ];
    return { title: `Site ${site.name}`, content, strands, paths, sites: [index, ...endsOf(strands)], ringed: index };
  },

  link(index) {
    const strand = scene.strands[index];
    if (!strand) return undefined;
    const demands = indicesWhere(scene.demands, ({ paths }) => paths.some((path) => path.strands.includes(index)));
    const content = [
      strand.channel === 0 ? facts("optical", index) : facts("radio", index - opticalCount),
      ...listing("Sites", [strand.a, strand.b], siteLine),
      ...listing(`Demands carried: ${demands.length}`, demands, demandLine),
    ];
    const title = `${strand.channel === 0 ? "Optical" : "Radio"} link ${strandName(strand)}`;
    return { title, content, strands: [index], sites: endsOf([index]) };
  },

  demand(index) {
    if (!scene.demands[index]) return undefined;
    const { name, ends, paths } = scene.demands[index];
    const strands = paths.flatMap((path) => path.strands);
    const content = [facts("demands", index), ...paths.flatMap(pathListing)];
    return { title: `Demand ${name}`, content, strands, paths, sites: [...ends, ...endsOf(strands)] };
  },

  channel(number) {
    const strands = indicesWhere(scene.strands, ({ channel }) => channel === number);
    if (strands.length === 0) return undefined;
    const content = listing(`Links: ${strands.length}`, strands, (index) => strandLine(index));
    return { title: number ? `Channel ${number}` : "Optical links", content, strands, sites: endsOf(strands) };
  },
};

/** What the panel shows while nothing is selected. @returns {Node[]} */
function overview() {
  const line = (/** @type {number} */ index) => strandLine(index);
  return [
    element("p", { className: "hint" }, "Select a site or link on the map, or a demand in the table."),
    ...listing("Optical links, both directions", indicesWhere(scene.strands, ({ channel }) => channel === 0), line),
    ...listing("Busiest link of each bottleneck", indicesWhere(scene.strands, ({ flagged }) => flagged), line),
    ...listing("Unserved", indicesWhere(scene.demands, ({ paths }) => paths.length === 0), demandLine),
  ];
}
