// Ties the map, the panel, the tables and the choice of condition together.

/** @type {SVGSVGElement} */
const svg = document.querySelector("#map > svg");
const world = svg.querySelector(".world");
const overlayLayer = svg.querySelector(".labels");
const panel = document.getElementById("details");
const searchBox = document.getElementById("find");
const caseButtons = [...document.querySelectorAll(".cases button")];
const layers = [...world.querySelectorAll("[stroke-width]")].map((layer) => ({
  layer,
  fullWidth: 1 + (Number(layer.getAttribute("stroke-width")) - 1) / scene.size,
}));
/** @type {Details|undefined} */
let selected;
let selectedTarget = "";
/** @type {Overlay|undefined} */
let overlay;

const view = new Viewport(svg, () => {
  // Markers grow as the reader zooms in, up to their size on a small network.
  const size = Math.min(Math.max(scene.size * view.scale ** 0.4, 0.15), 1);
  const origin = view.toScreen({ x: 0, y: 0 });
  svg.setAttribute("viewBox", `0 0 ${view.width} ${view.height}`);
  world.setAttribute("transform", `translate(${origin.x} ${origin.y})scale(${view.scale})`);
  world.classList.toggle("dimmed", Boolean(selected));
  for (const { layer, fullWidth } of layers) layer.setAttribute("stroke-width", 1 + (fullWidth - 1) * size);

  overlay = new Overlay(view, size);
  const lines = selected ? selected.lines : indicesWhere(shown.lines, ({ state }) => state !== "standby");
  const isUrgent = (/** @type {number} */ index) => shown.lines[index].leadsBottleneck || shown.lines[index].state === "down";
  const sites = selected ? [...new Set(selected.sites)] : scene.labelOrder;
  if (selected) overlay.highlight({ ...selected, sites });
  overlay.reserveMarkers();
  overlay.crosses();
  overlay.scaleBar();
  overlay.badges(lines.filter(isUrgent));
  overlay.names(sites);
  // Where colours stand for products, channels are a detail for those who look closer.
  const showsChannels = selected || scene.products.length === 0 || size > 0.95;
  if (showsChannels) overlay.badges(lines.filter((index) => !isUrgent(index)));
  // On a crowded map, standby links get their badges only once the reader has zoomed in.
  if (showsChannels && !selected && size > 0.6) overlay.badges(indicesWhere(shown.lines, ({ state }) => state === "standby"));
  overlayLayer.replaceChildren(...overlay.shapes);
});

/** @param {string} target Such as `site-3`; anything else selects nothing. */
function select(target) {
  const [, kind, which] = /^(site|link|demand|channel|product|all)-(\w+)$/.exec(target) ?? [];
  selected = kind && describe[kind](kind === "all" ? which : Number(which));
  selectedTarget = selected ? target : "";
  const close = element("button", { type: "button", ariaLabel: "Clear the selection", onclick: () => select("") }, "×");
  panel.replaceChildren(...(selected ? [close, element("h3", {}, selected.title), ...selected.content] : overview()));
  panel.scrollTop = 0;
  view.redraw();
}

/** Shows the plan itself (0), or the plan under a condition. @param {number} index */
function showCase(index) {
  if (!scene.cases[index]) return;
  shown = scene.cases[index];
  for (const part of document.querySelectorAll("[data-case]")) part.toggleAttribute("hidden", Number(part.dataset.case) !== index);
  caseButtons.forEach((button, its) => (button.ariaPressed = String(its === index)));
  // Sites and demands are the same in every case, but lines are numbered anew.
  select(selectedTarget.startsWith("link-") ? "" : selectedTarget);
}

/** Selects something, and brings it into view. @param {string} target */
function reveal(target) {
  if (target.startsWith("case-")) return showCase(Number(target.slice("case-".length)));
  select(target);
  if (!selected) return;
  const frameSpan = distance(scene.frame[0], scene.frame[1]);
  const points = selected.sites.map((index) => scene.sites[index]);
  if (points.length > 0) view.fit(points, frameSpan * Math.min(0.7, 12 / scene.sites.length));
  // On a phone the panel lies under the map. Where both do not fit, the map wins.
  for (const part of [panel, svg]) part.scrollIntoView({ block: "nearest" });
}

/** @template T @param {T[]} items @param {(item: T) => number} gap @param {number} reach @returns {number} */
function nearest(items, gap, reach) {
  let found = -1;
  items.forEach((item, index) => {
    const itsGap = gap(item);
    if (itsGap < reach) [found, reach] = [index, itsGap];
  });
  return found;
}

/** @param {Point} pixel @param {number} reachPx @returns {string} */
function targetAt(pixel, reachPx) {
  // Where sites crowd together, a click on a gateway's larger marker means the gateway.
  const gap = (/** @type {Site} */ site) => distance(pixel, view.toScreen(site)) - (site.gateway ? 3 : 0);
  const label = overlay?.labelAt(pixel);
  const site = nearest(scene.sites, gap, label ? 4 : reachPx);
  if (site >= 0) return `site-${site}`;
  if (label) return label;
  const line = nearest(shown.lines, (one) => distanceToLine(view.toMap(pixel), one) * view.scale, reachPx * 0.7);
  return line >= 0 ? `link-${line}` : "";
}

function find() {
  const wanted = searchBox.value.trim().toLowerCase();
  const matches = indicesWhere(scene.sites, ({ name }) => name.toLowerCase().includes(wanted));
  matches.sort((a, b) => scene.sites[a].name.length - scene.sites[b].name.length);
  select("");
  if (wanted === "") return;
  const list = listing(`Sites: ${matches.length}`, matches, siteEntry);
  panel.replaceChildren(...(list.length > 0 ? list : [element("p", { className: "hint" }, "No site has that name.")]));
}

const fitFrame = () => view.fit(scene.frame, 1);
view.fit(scene.sites.length > 0 ? scene.sites : scene.frame, 600);
view.leastScale = view.scale / 3;
view.mostScale = Math.max(20 * scene.metresPerUnit, 20);
fitFrame();

listenToPointers(view, {
  tap: (pixel, byTouch) => select(targetAt(pixel, byTouch ? 22 : 12)),
  hover: (pixel) => svg.classList.toggle("pointing", targetAt(pixel, 12) !== ""),
});
listenToKeys(view, {
  0: fitFrame,
  Enter: () => select(targetAt({ x: view.width / 2, y: view.height / 2 }, Infinity)),
  Escape: () => select(""),
});
new ResizeObserver(() => {
  const before = Math.min(view.width, view.height);
  view.measure();
  view.zoom(Math.min(view.width, view.height) / before);
  view.draw();
}).observe(svg);

document.getElementById("zoom-in").onclick = () => view.zoom(ZOOM_STEP);
document.getElementById("zoom-out").onclick = () => view.zoom(1 / ZOOM_STEP);
document.getElementById("zoom-fit").onclick = fitFrame;
document.getElementById("zoom-all")?.addEventListener("click", () => view.fit(scene.sites, 1));
caseButtons.forEach((button, index) => (button.onclick = () => showCase(index)));
searchBox.oninput = find;
searchBox.onkeydown = (event) => {
  if (event.key === "Enter" && searchBox.value.trim() !== "" && !selected) panel.querySelector("a")?.click();
};
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  reveal(link.hash.slice(1));
});
window.addEventListener("hashchange", () => reveal(location.hash.slice(1)));
select("");
reveal(location.hash.slice(1));
