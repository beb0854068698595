"use strict";
// Names only ever reach the page through textContent.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("picture").textContent);
const WIDTH = 1070;
const number = (value) => value.toLocaleString("en-US");
const money = (value) => value.toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 4 });
const clipped = (text) => (text.length > 24 ? `${text.slice(0, 23)}…` : text);
let focus = null;

function draw(parent, tag, attributes, text) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  parent.append(element);
  return element;
}

function projection(zoom) {
  if (data.isMap) return [data.height, ([, x, y]) => [x, y]];
  const height = Math.min(720, 160 + 24 * data.sites.length) * Math.min(zoom, 1.8);
  const [side, top] = [Math.min(110 * zoom, 220), data.sites.length <= 15 ? 30 * zoom : 16];
  return [height, ([, x, y]) => [side + x * (WIDTH - 2 * side), top + y * (height - 2 * top)]];
}

function curve([x1, y1], [x2, y2], isContract) {
  if (x1 === x2 && y1 === y2) return `M${x1} ${y1}c-24 -30 24 -30 0 0`;
  if (!data.isMap && x2 > x1) {
    const [middle, shift] = [(x1 + x2) / 2, isContract ? -1 : 1];
    const bow = shift * (data.sites.length < 40 ? 14 : 3);
    return `M${x1} ${y1}C${middle} ${y1 + bow} ${middle} ${y2 + bow} ${x2} ${y2}`;
  }
  // Contract and spot bow to one side by different amounts, so the way back gets the other side to itself.
  const length = Math.hypot(x2 - x1, y2 - y1);
  const bend = isContract ? 0.05 : 0.05 + Math.max(0.09, Math.min(26 / length, 0.9));
  return `M${x1} ${y1}Q${(x1 + x2) / 2 + (y2 - y1) * bend} ${(y1 + y2) / 2 - (x2 - x1) * bend} ${x2} ${y2}`;
}

// `taken` holds the boxes of the sites and of the labels so far. A name that finds no free place is left to its tooltip.
function label(map, taken, name, [x, y], radius, zoom, height) {
  const [width, tall, gap] = [7 * zoom * clipped(name).length, 13 * zoom, radius + 3];
  const [right, left] = [[x + gap, y - tall / 2], [x - gap - width, y - tall / 2]];
  const [above, below] = [[x - width / 2, y - gap - tall], [x - width / 2, y + gap]];
  const inLayers = data.sites.length <= 15 ? [above, below] : [x < WIDTH / 3 ? left : right];
  for (const [l, t] of data.isMap ? [right, left, above, below] : inLayers) {
    const clashes = (box) => box[0] < l + width && l < box[2] && box[1] < t + tall && t < box[3];
    if (l > 0 && l + width < WIDTH && t > 0 && t + tall < height && !taken.some(clashes)) {
      taken.push([l, t, l + width, t + tall]);
      const [at, anchor] = l > x ? [l, "start"] : l + width < x ? [l + width, "end"] : [x, "middle"];
      draw(map, "text", { x: at, y: t + 0.8 * tall, "text-anchor": anchor }, clipped(name));
      return;
    }
  }
}

// Lanes of one kind between the same two sites would lie on top of each other, so they share a line.
function bundled(flows) {
  const bundles = new Map();
  for (const [lane, units] of flows) {
    const [name, from, to, isContract] = data.lanes[lane];
    const key = `${from} ${to} ${isContract}`;
    if (!bundles.has(key)) bundles.set(key, { from, to, isContract, units: 0, lanes: [] });
    bundles.get(key).units += units;
    bundles.get(key).lanes.push(`${name} (${isContract ? "contract" : "spot"}): ${data.sites[from][0]} → ${data.sites[to][0]}, ${number(units)}`);
  }
  return [...bundles.values()].sort((a, b) => b.units - a.units);
}

const largest = Object.values(data.flows).reduce((most, listed) => Math.max(most, bundled(listed)[0]?.units ?? 1), 1);

function drawMap() {
  const [map, scenario, kind] = [byId("map"), byId("scenario").value, byId("kind").value];
  const zoom = Math.min(2.6, Math.max(1, WIDTH / (map.getBoundingClientRect().width || WIDTH)));
  const [height, place] = projection(zoom);
  const points = data.sites.map(place);
  const wanted = ([lane]) => {
    const [, from, to, isContract] = data.lanes[lane];
    return kind !== (isContract ? "spot" : "contract") && (focus === null || from === focus || to === focus);
  };
  const flows = data.flows[scenario].filter(wanted).slice(0, Number(byId("most").value));
  const thickest = flows.length > 250 ? 6 : 9;
  map.replaceChildren();
  map.setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
  map.style.setProperty("--zoom", zoom);
  map.classList.toggle("sea", "land" in data.outlines);
  for (const layer of ["land", "states", "lakes"]) {
    if (data.outlines[layer]) draw(map, "path", { d: data.outlines[layer], class: layer });
  }
  const [volume, arrows] = [new Map(), []];
  for (const { from, to, isContract, units, lanes } of bundled(flows)) {
    const style = isContract ? "contract" : "spot";
    const width = 0.7 + thickest * (units / largest) ** 0.7;
    const path = draw(map, "path", { d: curve(points[from], points[to], isContract), class: `flow ${style}`, "stroke-width": width });
    draw(path, "title", {}, lanes.join("\n"));
    // In layers, left to right goes without saying.
    if (flows.length <= 400 && (data.isMap || points[to][0] <= points[from][0])) arrows.push([path, style, width]);
    for (const site of [from, to]) volume.set(site, (volume.get(site) ?? 0) + units);
  }
  const lengths = arrows.map(([path]) => path.getTotalLength());
  const spots = arrows.map(([path], i) => [0.6, 0.62].map((share) => path.getPointAtLength(lengths[i] * share)));
  arrows.forEach(([, style, width], i) => {
    if (lengths[i] < 50) return;
    const [at, next] = spots[i];
    const turn = (Math.atan2(next.y - at.y, next.x - at.x) * 180) / Math.PI;
    const transform = `translate(${at.x} ${at.y}) rotate(${turn}) scale(${2 + 0.6 * width})`;
    draw(map, "polygon", { points: "1.3,0 -1,1 -1,-1", transform, fill: `var(--${style})` });
  });
  const busiest = [...volume].sort((a, b) => b[1] - a[1]);
  const radius = (units) => (volume.size > 250 ? 1 + 4 * Math.sqrt(units / busiest[0][1]) : 3 + 4 * Math.sqrt(units / busiest[0][1]));
  const taken = [];
  for (const [site, units] of busiest) {
    const [[cx, cy], r] = [points[site], radius(units)];
    const dot = draw(map, "circle", { cx, cy, r, class: data.sites[site][3] ? "site supplies" : "site" });
    draw(dot, "title", {}, data.sites[site][0]);
    taken.push([cx - r, cy - r, cx + r, cy + r]);
    dot.addEventListener("click", (event) => {
      event.stopPropagation();
      focus = focus === site ? null : site;
      drawMap();
    });
  }
  for (const [site, units] of busiest) {
    if (taken.length < volume.size + 130) label(map, taken, data.sites[site][0], points[site], radius(units), zoom, height);
  }
  const kept = Object.keys(data.flows).length;
  byId("caption").textContent = [
    `${data.scenarios[scenario][0]}: ${number(flows.length)} of the ${number(data.moving[scenario])} lanes that carry something; wider is more.`,
    data.isMap ? "Sites that would overlap are moved slightly apart." : "The sites have no coordinates, so they stand in layers.",
    focus === null ? "Filled sites have supply. Click a site to see only its lanes." : "Click the background to see all.",
    kept < data.count ? `This file holds the flows of ${kept} of the ${number(data.count)} scenarios.` : "",
    "land" in data.outlines ? "Outlines: Natural Earth." : "",
  ].join(" ");
}

for (const i of Object.keys(data.flows)) {
  const worst = Number(i) === data.worst;
  const text = `${data.scenarios[i][0]}: ${money(data.scenarios[i][1])}${worst ? " (worst)" : ""}`;
  byId("scenario").add(new Option(text, i, worst, worst));
}
const mostMoving = Object.values(data.flows).reduce((most, listed) => Math.max(most, listed.length), 0);
for (const count of [100, 400, 1500].filter((count) => count < mostMoving)) {
  byId("most").add(new Option(`the largest ${number(count)}`, count));
}
byId("most").add(new Option("all", mostMoving));
byId("most").value = Math.min(400, mostMoving);
for (const id of ["scenario", "kind", "most"]) byId(id).addEventListener("change", drawMap);
byId("map").addEventListener("click", () => {
  focus = null;
  drawMap();
});
addEventListener("resize", drawMap);
drawMap();
