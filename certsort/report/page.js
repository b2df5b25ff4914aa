"use strict";
// The look-up. Names reach the page only as text nodes and values, never as markup.
const { names, places, lanes, flows, planned } = JSON.parse(document.getElementById("data").textContent);
const [from, to, found] = ["from", "to", "found"].map((id) => document.getElementById(id));
const figure = document.querySelector("figure");
const marks = new Map([...figure.querySelectorAll("[data-at]")].map((mark) => [mark.dataset.at, mark]));
const curves = new Map([...figure.querySelectorAll("[data-ends]")].map((path) => [path.dataset.ends, path]));
const overlay = shape("g", { class: "overlay" });
const labels = shape("g", { class: "overlay" });
figure.querySelector(".links").after(overlay);
figure.querySelector(".drawing").append(labels);
const MOST_OPTIONS = 2000;

function shape(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);
  return made;
}

function say(words, className = "") {
  found.append(element("p", className, words));
}

function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

// The facility as typed or, failing that, the only one that differs from it in case or outer spaces.
function facility(typed) {
  if (names.includes(typed)) return names.indexOf(typed);
  const plain = (name) => name.trim().toLowerCase();
  const like = names.filter((name) => plain(name) === plain(typed));
  return like.length === 1 ? names.indexOf(like[0]) : -1;
}

function suggest(list, facilities) {
  const sorted = [...new Set(facilities)].sort((a, b) => a - b).slice(0, MOST_OPTIONS);
  document.getElementById(list).replaceChildren(...sorted.map((index) => new Option("", names[index])));
}

function point(index) {
  return places[index].split(",").map(Number);
}

function highlight(index, named) {
  const mark = marks.get(places[index]);
  mark?.classList.add("chosen");
  if (named && mark?.querySelector("circle")) {
    const [x, y] = point(index);
    labels.append(shape("text", { x, y: y - 11, "text-anchor": "middle" }, names[index].slice(0, 40)));
  }
}

function trace(tail, head, width) {
  const [a, b] = [places[tail], places[head]];
  if (!a || !b || a === b) return;
  const [[ax, ay], [bx, by]] = [point(tail), point(head)];
  const drawn = curves.get(`${a} ${b}`) ?? curves.get(`${b} ${a}`);
  const d = drawn?.getAttribute("d") ?? `M${a}Q${(ax + bx) * 0.42},${(ay + by) * 0.42} ${b}`;
  overlay.append(shape("path", { d, "stroke-width": width }));
  figure.classList.add("focus");
}

function showFacility(source, leaving) {
  const heads = lanes.filter(([tail]) => tail === source).map(([, head]) => head).sort((a, b) => a - b);
  const starting = `${names[source]} is the source of ${count(leaving.length, "flow")}`;
  const bags = heads.length ? `, and bags for ${heads.map((head) => names[head]).join(", ")}` : "";
  say(planned ? `${starting}. It uses ${count(heads.length, "sort point")}${bags}.` : `${starting}.`);
  highlight(source, true);
  for (const head of heads) trace(source, head, heads.length > 8 ? 1.3 : 3);
}

function showFlow([way, witness, cited]) {
  const stops = way.map((stop) => element("bdi", !planned || witness.includes(stop) ? "sorted" : "", names[stop]));
  found.append(element("p", "way", ...stops.flatMap((stop, place) => (place ? [" → ", stop] : [stop]))));
  const steps = witness.slice(1).map((head, place) => `${names[witness[place]]} bags it for ${names[head]}`);
  const passed = way.filter((stop) => !witness.includes(stop)).map((stop) => names[stop]);
  let words = steps.length ? `${steps.join("; ")}.` : "It is at its destination already.";
  if (passed.length) words += ` The bag stays shut at ${passed.join(", ")}.`;
  if (steps.length) words += ` That is ${count(steps.length, "sort")}.`;
  if (!planned) words = "The certificate holds no plan.";
  if (cited) words += " This is one of the flows in the argument above.";
  if (witness.some((stop) => !places[stop])) words += " Part of its way lies outside the picture.";
  say(words, "note");
  for (const stop of planned ? witness : way) highlight(stop, true);
  witness.slice(1).forEach((head, place) => trace(witness[place], head, 3.5));
}

function update() {
  for (const part of [found, overlay, labels]) part.replaceChildren();
  for (const mark of marks.values()) mark.classList.remove("chosen");
  figure.classList.remove("focus");
  const [source, destination] = [facility(from.value), facility(to.value)];
  const leaving = flows.filter(([way]) => way[0] === source);
  suggest("destinations", leaving.map(([way]) => way.at(-1)));
  const unknown = source < 0 ? from.value : destination < 0 ? to.value : "";
  if (unknown) return say(`No facility is named “${unknown}”.`, "note");
  if (source < 0) return say("Type a source, or click a facility in the picture.", "note");
  if (destination < 0) return showFacility(source, leaving);
  const matches = leaving.filter(([way]) => way.at(-1) === destination);
  if (!matches.length) say(`No flow goes from ${names[source]} to ${names[destination]}.`, "note");
  matches.forEach(showFlow);
}

function choose(source, destination) {
  [from.value, to.value] = [names[source] ?? "", names[destination] ?? ""];
  update();
}

// Flows that are sorted on the way, and that the picture shows whole, make the best examples.
const merit = ([way, witness]) => (way.every((stop) => places[stop]) ? 100 : 0) + witness.length + way.length;
let examples;
let shown = 0;
document.getElementById("example").onclick = () => {
  examples ??= flows.map((flow) => [merit(flow), flow]).sort(([a], [b]) => b - a).map(([, flow]) => flow);
  const [way] = examples[shown++ % examples.length] ?? [[]];
  choose(way[0], way.at(-1));
};
document.getElementById("clear").onclick = () => choose();
for (const [place, mark] of marks) mark.onclick = () => choose(places.indexOf(place));
from.oninput = to.oninput = update;
suggest("sources", flows.map(([way]) => way[0]));
document.getElementById("lookup").hidden = false;
update();
