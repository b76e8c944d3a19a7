// Ties the map, the panel and the tables together.

/** @type {SVGSVGElement} */
const svg = document.querySelector("#map > svg");
const world = svg.querySelector(".world");
const overlayLayer = svg.querySelector(".labels");
const panel = document.getElementById("details");
const finder = document.getElementById("find");
const layers = [...world.querySelectorAll("[stroke-width]")].map((layer) => ({
  layer,
  fullWidth: 1 + (Number(layer.getAttribute("stroke-width")) - 1) / scene.size,
}));
/** @type {Details|undefined} */
let selected;
/** @type {Overlay|undefined} */
let overlay;

const view = new View(svg, () => {
  // Markers grow as the reader zooms in, up to their size on a small network.
  const size = Math.min(Math.max(scene.size * view.scale ** 0.4, 0.15), 1);
  const origin = view.toScreen({ x: 0, y: 0 });
  svg.setAttribute("viewBox", `0 0 ${view.width} ${view.height}`);
  world.setAttribute("transform", `translate(${origin.x} ${origin.y})scale(${view.scale})`);
  world.classList.toggle("dimmed", Boolean(selected));
  for (const { layer, fullWidth } of layers) layer.setAttribute("stroke-width", 1 + (fullWidth - 1) * size);

  overlay = new Overlay(view, size);
  const strands = selected ? selected.strands : [...scene.strands.keys()];
  const sites = selected ? [...new Set(selected.sites)] : scene.labelOrder;
  if (selected) overlay.highlight({ ...selected, sites });
  overlay.spareGateways();
  overlay.crosses();
  overlay.scaleBar();
  overlay.badges(strands.filter((index) => scene.strands[index].flagged));
  overlay.names(sites);
  overlay.badges(strands.filter((index) => !scene.strands[index].flagged));
  overlayLayer.replaceChildren(...overlay.shapes);
});

/** @param {string} target Such as `site-3`; anything else selects nothing. */
function select(target) {
  const [, kind, index] = /^(site|link|demand|channel)-(\d+)$/.exec(target) ?? [];
  selected = kind && describe[kind](Number(index));
  const close = element("button", { type: "button", ariaLabel: "Clear the selection", onclick: () => select("") }, "×");
  panel.replaceChildren(...(selected ? [close, element("h3", {}, selected.title), ...selected.content] : overview()));
  panel.scrollTop = 0;
  view.redraw();
}

/** Selects something, and brings it into view. @param {string} target */
function reveal(target) {
  select(target);
  if (!selected) return;
  const frameSpan = distance(scene.frame[0], scene.frame[1]);
  const spots = selected.sites.map((index) => scene.sites[index]);
  if (spots.length > 0) view.fit(spots, frameSpan * Math.min(0.7, 12 / scene.sites.length));
  svg.scrollIntoView({ block: "nearest" });
}

/** @param {Spot} pixel @param {Strand} strand @returns {number} */
function distanceToStrand(pixel, strand) {
  const [a, b] = [scene.sites[strand.a], scene.sites[strand.b]].map((site) => view.toScreen(site));
  const t = ((pixel.x - a.x) * (b.x - a.x) + (pixel.y - a.y) * (b.y - a.y)) / distance(a, b) ** 2;
  return t > 0 && t < 1 ? distance(pixel, view.toScreen(along(strand, t))) : Infinity;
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

/** @param {Spot} pixel @param {number} reachPx @returns {string} */
function targetAt(pixel, reachPx) {
  // Where sites crowd together, a click on a gateway's larger marker means the gateway.
  const gap = (/** @type {Site} */ site) => distance(pixel, view.toScreen(site)) - (site.gateway ? 3 : 0);
  const label = overlay?.labelAt(pixel);
  const site = nearest(scene.sites, gap, label ? 4 : reachPx);
  if (site >= 0) return `site-${site}`;
  if (label) return label;
  const strand = nearest(scene.strands, (one) => distanceToStrand(pixel, one), reachPx * 0.7);
  return strand >= 0 ? `link-${strand}` : "";
}

function find() {
  const wanted = finder.value.trim().toLowerCase();
  const matches = indicesWhere(scene.sites, ({ name }) => name.toLowerCase().includes(wanted));
  matches.sort((a, b) => scene.sites[a].name.length - scene.sites[b].name.length);
  select("");
  if (wanted === "") return;
  const lines = listing(`Sites: ${matches.length}`, matches, siteLine);
  panel.replaceChildren(...(lines.length > 0 ? lines : [element("p", { className: "hint" }, "No site has that name.")]));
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
finder.oninput = find;
finder.onkeydown = (event) => {
  if (event.key === "Enter" && finder.value.trim() !== "" && !selected) panel.querySelector("a")?.click();
};
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  reveal(link.hash.slice(1));
});
window.addEventListener("hashchange", () => reveal(location.hash.slice(1)));
reveal(location.hash.slice(1));
