// Describes a site, link, demand or group of links: what to highlight on the map, and what to
// show in the panel beside it.

/** @typedef {Selection & {title: string, content: Node[]}} Details */

const LONGEST_LIST = 200;
const MEDIUM_NAMES = { optical: "Optical", wired: "Wired", radio: "Radio" };
/** The groups of lines that the legend selects. @type {Map<string, [string, (line: Line) => boolean]>} */
const GROUPS = new Map([
  ["optical", ["Optical links", ({ medium, state }) => medium === "optical" && !state]],
  ["wired", ["Wired links", ({ medium, state }) => medium === "wired" && !state]],
  ["standby", ["Standby links", ({ state }) => state === "standby"]],
  ["down", ["Links that are down", ({ state }) => state === "down"]],
]);

/** @param {string} target Such as `site-3`. @param {...(Node|string)} children @returns {HTMLElement} */
function linkTo(target, ...children) {
  return element("a", { href: `#${target}` }, ...children);
}

/** A small label for a line's medium. @param {Line} line @returns {HTMLElement} */
function mediumTag(line) {
  const className = `tag ${line.state ?? line.medium}`;
  const tag = element("span", { className }, line.channel ? `ch ${line.channel}` : line.medium);
  tag.style.setProperty("--colour", colourOf(line));
  return tag;
}

/**
 * A row of one of the tables below the map, as a list of its headings and cells.
 * @param {string} target What its first cell links to, such as `site-3`. @returns {HTMLElement}
 */
function tableRow(target) {
  const rowIn = (/** @type {HTMLTableElement} */ table) =>
    allRows.get(table).find((row) => row.cells[0].firstElementChild?.hash === `#${target}`);
  const table = [...document.querySelectorAll("[data-case]:not([hidden]) > section table")].find(rowIn);
  const headings = table.querySelectorAll("th");
  const cells = [...rowIn(table).cells].slice(1).filter((cell) => cell.textContent !== "");
  const pairs = cells.flatMap((cell) => [
    element("dt", {}, headings[cell.cellIndex].textContent),
    element("dd", {}, cell.textContent),
  ]);
  return element("dl", {}, ...pairs);
}

/**
 * @template T
 * @param {string} heading @param {T[]} items @param {(item: T) => (Node|string)[]} entry
 * @returns {Node[]}
 */
function listing(heading, items, entry) {
  if (items.length === 0) return [];
  const entries = items.slice(0, LONGEST_LIST).map((item) => element("li", {}, ...entry(item)));
  if (items.length > LONGEST_LIST) entries.push(element("li", {}, `and ${items.length - LONGEST_LIST} more`));
  return [element("h4", {}, heading), element("ul", {}, ...entries)];
}

/** @param {number} index @returns {Node[]} */
function siteEntry(index) {
  return [linkTo(`site-${index}`, scene.sites[index].name)];
}

/** @param {number} index @returns {Node[]} */
function demandEntry(index) {
  return [linkTo(`demand-${index}`, shown.demands[index].name)];
}

/** @param {Line} line @returns {string} */
function lineName(line) {
  return `${scene.sites[line.a].name} – ${scene.sites[line.b].name}`;
}

/** @param {number} index @param {string} text @returns {Node[]} */
function lineEntry(index, text = lineName(shown.lines[index])) {
  const line = shown.lines[index];
  const className = line.inBottleneck || line.state === "down" ? "alert" : "";
  const note = element("small", { className }, line.state ?? (line.inBottleneck ? `${line.load} !` : line.load));
  return [mediumTag(line), linkTo(`link-${index}`, text), note];
}

/** @param {Path} path @returns {Node[]} */
function pathListing(path) {
  const name = (/** @type {number} */ step) => scene.sites[path.sites[step]].name;
  return listing(`Route, at ${path.rate}`, [...path.lines.keys()], (hop) =>
    lineEntry(path.lines[hop], `${name(hop)} → ${name(hop + 1)}`),
  );
}

/** @param {number[]} lines @returns {number[]} */
function endsOf(lines) {
  return lines.flatMap((index) => [shown.lines[index].a, shown.lines[index].b]);
}

/** @param {string} title @param {(line: Line) => boolean} belongs @returns {Details|undefined} */
function describeLines(title, belongs) {
  const lines = indicesWhere(shown.lines, belongs);
  if (lines.length === 0) return undefined;
  return { title, content: listing(`Links: ${lines.length}`, lines, lineEntry), lines, sites: endsOf(lines) };
}

/** @type {Record<string, (which: any) => Details|undefined>} */
const describe = {
  site(/** @type {number} */ index) {
    const site = scene.sites[index];
    if (!site) return undefined;
    const own = indicesWhere(shown.lines, ({ a, b }) => a === index || b === index);
    own.sort((one, other) => (shown.lines[one].channel ?? 0) - (shown.lines[other].channel ?? 0));
    const demands = indicesWhere(shown.demands, ({ ends }) => ends.includes(index));
    const paths = demands.length === 1 ? shown.demands[demands[0]].paths : [];
    const lines = [...new Set([...own, ...paths.flatMap((path) => path.lines)])];
    const beside = indicesWhere(scene.sites, (other) => other !== site && distance(other, site) * scene.metresPerUnit < 5);
    const farEnd = (/** @type {Line} */ { a, b }) => scene.sites[a === index ? b : a].name;
    const content = [
      tableRow(`site-${index}`),
      ...listing("On the same spot", beside, siteEntry),
      ...paths.flatMap(pathListing),
      ...listing("Links", own, (line) => lineEntry(line, farEnd(shown.lines[line]))),
      ...listing("Demands", demands, demandEntry),
    ];
    return { title: `Site ${site.name}`, content, lines, paths, sites: [index, ...endsOf(lines)], circled: index };
  },

  link(/** @type {number} */ index) {
    const line = shown.lines[index];
    if (!line) return undefined;
    const demands = indicesWhere(shown.demands, ({ paths }) => paths.some((path) => path.lines.includes(index)));
    const template = document.getElementById(`profile-${line.link}`) ?? document.getElementById("profile-left-out");
    const content = [
      ...(template && line.medium !== "wired" ? [template.content.cloneNode(true)] : []),
      tableRow(`link-${index}`),
      ...listing("Sites", [line.a, line.b], siteEntry),
      ...listing(`Demands carried: ${demands.length}`, demands, demandEntry),
    ];
    const kind = scene.products[line.product] ?? `${MEDIUM_NAMES[line.medium]} link`;
    const title = `${kind} ${lineName(line)}${line.state ? ` (${line.state})` : ""}`;
    return { title, content, lines: [index], sites: endsOf([index]) };
  },

  demand(/** @type {number} */ index) {
    if (!shown.demands[index]) return undefined;
    const { name, ends, paths } = shown.demands[index];
    const lines = paths.flatMap((path) => path.lines);
    const content = [tableRow(`demand-${index}`), ...paths.flatMap(pathListing)];
    return { title: `Demand ${name}`, content, lines, paths, sites: [...ends, ...endsOf(lines)] };
  },

  channel: (/** @type {number} */ number) => describeLines(`Channel ${number}`, ({ channel }) => channel === number),

  product: (/** @type {number} */ index) => describeLines(scene.products[index], ({ product }) => product === index),

  all: (/** @type {string} */ group) => (GROUPS.has(group) ? describeLines(...GROUPS.get(group)) : undefined),
};

/** What the panel shows while nothing is selected. @returns {Node[]} */
function overview() {
  const hint = document.querySelector("template[id^='profile-']")
    ? "Select a site on the map, a link to see its profile, or a demand in the table."
    : "Select a site or link on the map, or a demand in the table.";
  return [
    element("p", { className: "hint" }, hint),
    ...listing("Unserved", indicesWhere(shown.demands, ({ paths }) => paths.length === 0), demandEntry),
    ...listing("Optical links, both directions", indicesWhere(shown.lines, ({ medium }) => medium === "optical"), lineEntry),
    ...listing("Busiest link of each bottleneck", indicesWhere(shown.lines, (line) => line.leadsBottleneck), lineEntry),
  ];
}
