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

function projection() {
  const greatest = (axis) => data.sites.reduce((most, site) => Math.max(most, site[axis]), 1e-9);
  if (!data.isMap) {
    const height = Math.min(720, 160 + 24 * data.sites.length);
    return [height, ([, x, y]) => [110 + x * (WIDTH - 220), 16 + y * (height - 32)]];
  }
  const [across, down] = [greatest(1), greatest(2)];
  const scale = Math.min((WIDTH - 200) / across, 560 / down);
  return [down * scale + 70, ([, x, y]) => [(WIDTH - across * scale) / 2 + x * scale, 35 + y * scale]];
}

function curve([x1, y1], [x2, y2], isContract) {
  if (x1 === x2 && y1 === y2) return `M${x1} ${y1}c-24 -30 24 -30 0 0`;
  if (!data.isMap && x2 > x1) {
    const [middle, shift] = [(x1 + x2) / 2, isContract ? -1 : 1];
    const bow = shift * (data.sites.length < 40 ? 14 : 3);
    return `M${x1} ${y1}C${middle} ${y1 + bow} ${middle} ${y2 + bow} ${x2} ${y2}`;
  }
  const bend = isContract ? 0.07 : 0.17;
  return `M${x1} ${y1}Q${(x1 + x2) / 2 + (y2 - y1) * bend} ${(y1 + y2) / 2 - (x2 - x1) * bend} ${x2} ${y2}`;
}

function label(map, taken, name, [x, y], radius) {
  const width = 6.6 * clipped(name).length;
  if (!data.isMap && data.sites.length <= 15) {
    draw(map, "text", { x, y: y - radius - 10, "text-anchor": "middle" }, clipped(name));
    return;
  }
  const sides = !data.isMap && x < WIDTH / 3 ? [-1, 1] : [1, -1];
  for (const side of sides) {
    const left = side > 0 ? x + radius + 3 : x - radius - 3 - width;
    const clashes = ([l, r, at]) => Math.abs(at - y) < 13 && l < left + width && left < r;
    if (left > 0 && left + width < WIDTH && !taken.some(clashes)) {
      taken.push([left, left + width, y]);
      const anchor = side > 0 ? "start" : "end";
      draw(map, "text", { x: x + side * (radius + 3), y: y + 4, "text-anchor": anchor }, clipped(name));
      return;
    }
    if (!data.isMap) return;
  }
}

function drawMap() {
  const [map, scenario, kind] = [byId("map"), byId("scenario").value, byId("kind").value];
  const [height, place] = projection();
  const points = data.sites.map(place);
  const wanted = ([lane]) => {
    const [, from, to, isContract] = data.lanes[lane];
    return kind !== (isContract ? "spot" : "contract") && (focus === null || from === focus || to === focus);
  };
  const flows = data.flows[scenario].filter(wanted).slice(0, Number(byId("most").value));
  const largest = Object.values(data.flows).reduce((most, listed) => Math.max(most, listed[0]?.[1] ?? 1), 1);
  const thickest = flows.length > 250 ? 6 : 11;
  map.replaceChildren();
  map.setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
  const [volume, arrows] = [new Map(), []];
  for (const [lane, units] of flows) {
    const [name, from, to, isContract] = data.lanes[lane];
    const style = isContract ? "contract" : "spot";
    const width = 0.4 + thickest * (units / largest) ** 0.7;
    const path = draw(map, "path", { d: curve(points[from], points[to], isContract), class: style, "stroke-width": width });
    draw(path, "title", {}, `${name} (${style}): ${data.sites[from][0]} → ${data.sites[to][0]}, ${number(units)}`);
    // In layers, left to right goes without saying.
    if (flows.length <= 400 && (data.isMap || points[to][0] <= points[from][0])) arrows.push([path, style, width]);
    for (const site of [from, to]) volume.set(site, (volume.get(site) ?? 0) + units);
  }
  const spots = arrows.map(([path]) => [0.6, 0.62].map((share) => path.getPointAtLength(path.getTotalLength() * share)));
  arrows.forEach(([, style, width], i) => {
    const [at, next] = spots[i];
    const turn = (Math.atan2(next.y - at.y, next.x - at.x) * 180) / Math.PI;
    const transform = `translate(${at.x} ${at.y}) rotate(${turn}) scale(${2 + 0.6 * width})`;
    draw(map, "polygon", { points: "1.3,0 -1,1 -1,-1", transform, fill: `var(--${style})` });
  });
  const busiest = [...volume].sort((a, b) => b[1] - a[1]);
  const radius = (units) => (volume.size > 250 ? 1.2 : 2.5) + 4.5 * Math.sqrt(units / busiest[0][1]);
  for (const [site, units] of [...busiest].reverse()) {
    const [cx, cy] = points[site];
    const dot = draw(map, "circle", { cx, cy, r: radius(units), class: data.sites[site][3] ? "site supplies" : "site" });
    draw(dot, "title", {}, data.sites[site][0]);
    dot.addEventListener("click", (event) => {
      event.stopPropagation();
      focus = focus === site ? null : site;
      drawMap();
    });
  }
  const taken = [];
  for (const [site, units] of busiest) {
    if (taken.length < 110) label(map, taken, data.sites[site][0], points[site], radius(units));
  }
  const kept = Object.keys(data.flows).length;
  byId("caption").textContent = [
    `${number(flows.length)} of the ${number(data.moving[scenario])} lanes that carry something; wider is more.`,
    data.isMap ? "Sites stand at their coordinates." : "The sites have no coordinates, so they stand in layers.",
    focus === null ? "Filled sites have supply. Click a site to see only its lanes." : "Click the background to see all.",
    kept < data.scenarios.length ? `This file holds the flows of ${kept} of the ${number(data.scenarios.length)} scenarios.` : "",
  ].join(" ");
  for (const bar of byId("chart").querySelectorAll("rect")) bar.classList.toggle("shown", bar.dataset.scenario === scenario);
}

function drawChart() {
  const [chart, left, top, bottom] = [byId("chart"), 96, 16, 250];
  const costs = data.series.flatMap((series) => series.costs).filter((cost) => cost !== null);
  const [low, high] = costs.reduce(([l, h], cost) => [Math.min(l, cost), Math.max(h, cost)], [0, 1e-4]);
  const magnitude = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = magnitude * [1, 2, 5, 10].find((factor) => (high - low) / (magnitude * factor) <= 6);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  const y = (cost) => bottom - ((cost / step - first) / (last - first)) * (bottom - top);
  const slot = Math.min(120, (WIDTH - left - 16) / data.scenarios.length);
  const x = (i) => left + slot * (i + 0.5);
  chart.setAttribute("viewBox", `0 0 ${WIDTH} ${bottom + 32}`);
  for (let tick = first; tick <= last; tick++) {
    draw(chart, "line", { x1: left, x2: WIDTH - 16, y1: y(tick * step), y2: y(tick * step) });
    draw(chart, "text", { x: left - 8, y: y(tick * step) + 4, "text-anchor": "end" }, number(tick * step));
  }
  const longest = data.scenarios.reduce((most, name) => Math.max(most, clipped(name).length), 1);
  const every = Math.ceil((7 * longest + 20) / slot);
  data.series[0].costs.forEach((cost, i) => {
    const style = `${i === data.worst ? "worst" : ""} ${i in data.flows ? "has-flows" : ""}`;
    const width = slot > 4 ? slot * 0.8 : Math.max(slot, i === data.worst ? 2 : 0);
    const box = { x: x(i) - width / 2, width, y: Math.min(y(cost), y(0)), height: Math.abs(y(cost) - y(0)) };
    const bar = draw(chart, "rect", { ...box, class: style, "data-scenario": i });
    const lines = data.series.map((s) => `${s.name}: ${s.costs[i] === null ? "unserved" : money(s.costs[i])}`);
    draw(bar, "title", {}, [data.scenarios[i], ...lines].join("\n"));
    if (i in data.flows) {
      bar.addEventListener("click", () => {
        byId("scenario").value = i;
        drawMap();
      });
    }
    if (i % every === 0 && x(i) + 3.5 * longest < WIDTH) {
      draw(chart, "text", { x: x(i), y: bottom + 20, "text-anchor": "middle" }, clipped(data.scenarios[i]));
    }
  });
  ["spot", "average", "foresight"].forEach((colour, k) => {
    const marks = data.series[k + 1].costs.map((cost, i) => (cost === null ? "" : `M${x(i) - slot * 0.3} ${y(cost)}h${slot * 0.6}`));
    draw(chart, "path", { d: marks.join(""), stroke: `var(--${colour})`, "stroke-width": 2.5 });
  });
}

for (const i of Object.keys(data.flows)) {
  const worst = Number(i) === data.worst;
  const text = `${data.scenarios[i]}: ${money(data.series[0].costs[i])}${worst ? " (worst)" : ""}`;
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
drawChart();
drawMap();
