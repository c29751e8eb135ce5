// The SVG of a drawing. Every label is set with textContent, so none can become markup.

import { arrangeLabels, fitsInside, labelOf } from "./labels.js";
import { spacing } from "./viewport.js";

const RADIUS = { least: 2.5, most: 15, forLabels: 4 };
export const HALO = 1.75; // the radius of the ring that starts a link, in node radii
const PARALLEL_GAP = 22;
const REST_MILLISECONDS = 140;
const FLAGS = ["selected", "terminal", "redundant", "lacking", "cut", "standby", "stranded", "served"];

export class Scene {
  constructor(root, viewport) {
    this.viewport = viewport;
    this.root = root.querySelector(".scene");
    this.layers = Object.fromEntries(["links", "badges", "nodes"].map((name) => [name, root.querySelector(`.${name}`)]));
    this.shapes = { links: new Map(), nodes: new Map() };
  }

  show(drawing) {
    this.drawing = drawing;
    const nodes = [...drawing.nodes.values()];
    // Names that stand beside their nodes need some of the room.
    this.modelRadius = spacing(nodes) / (nodes.every(fitsInside) ? 4 : 6);
    this.reconcile("links", (link) => this.buildLink(link));
    this.reconcile("nodes", (node) => this.buildNode(node));
    fanOut(drawing.links.values());
    this.place();
  }

  // Brings a section's shapes in line with the drawing. Unchanged shapes are kept, since replacing one under
  // the pointer would break a double-click.
  reconcile(section, build) {
    const [shapes, items] = [this.shapes[section], this.drawing[section]];
    const look = (item) => JSON.stringify([item.badge, item.fallible, item.sleeves, item.depot, this.drawing.directed]);
    for (const [id, shape] of shapes) {
      if (items.has(id) && look(items.get(id)) === shape.look) continue;
      shape.group.remove();
      shape.badge?.remove();
      shape.depot?.remove();
      shapes.delete(id);
    }
    for (const item of items.values()) {
      if (!shapes.has(item.id)) shapes.set(item.id, { ...build(item), look: look(item) });
      const { group } = shapes.get(item.id);
      if (!group.dataset.id) Object.assign(group.dataset, { section, id: item.id });
      const [title, summary] = [group.firstChild, item.summary ?? item.id];
      if (title.textContent !== summary) title.textContent = summary;
      paintFlags(group, item);
    }
  }

  buildLink(link) {
    const group = append(this.layers.links, "g", "link");
    append(group, "title");
    const sleeves = appendSleeves(group, "path", link);
    const wires = ["reach", "wire", ...(link.redundant ? ["gap"] : [])].map((name) => append(group, "path", name));
    const arrow = this.drawing.directed ? append(group, "path", "arrow") : null;
    const badge = link.badge ? append(this.layers.badges, "text") : null;
    if (badge) badge.textContent = link.badge;
    const depot = link.depot ? append(this.layers.badges, "text", "depot") : null;
    if (depot) depot.textContent = link.depot;
    return { group, paths: [...wires, ...sleeves], arrow, badge, depot };
  }

  buildNode(node) {
    const group = append(this.layers.nodes, "g", "node");
    append(group, "title");
    // Unit shapes, which the style sheet scales. A node that can fail is square.
    appendSleeves(group, "circle", node, { r: 1.3 });
    append(group, "circle", "halo", { r: HALO });
    append(group, "rect", "body", { x: -1, y: -1, width: 2, height: 2, rx: node.fallible ? 0.25 : 1 });
    const label = append(group, "text");
    label.textContent = labelOf(node);
    return { group, label };
  }

  shift() {
    this.placedFor = { ...this.viewport };
    this.root.setAttribute("transform", `translate(${this.viewport.left} ${this.viewport.top})`);
  }

  // During a zoom the picture is only scaled by CSS, which is cheap. It is laid out again once the wheel
  // rests.
  stretch() {
    const [now, then] = [this.viewport, this.placedFor];
    const factor = now.scale / then.scale;
    const [x, y] = [now.left - then.left * factor, now.top - then.top * factor];
    this.root.ownerSVGElement.style.transform = `translate(${x}px, ${y}px) scale(${factor})`;
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.place(), REST_MILLISECONDS);
  }

  // Lay out everything, or only these nodes and their links.
  place(only) {
    if (!only) {
      clearTimeout(this.resting);
      this.resting = null;
      this.root.ownerSVGElement.style.transform = "";
      this.radius = Math.min(RADIUS.most, Math.max(RADIUS.least, this.modelRadius * this.viewport.scale));
      this.root.style.setProperty("--radius", this.radius);
      this.root.style.setProperty("--wire", this.radius < RADIUS.forLabels ? "1.2px" : "2px");
      this.root.classList.toggle("crowded", this.radius < RADIUS.forLabels);
      arrangeLabels(this);
      this.shift();
    }
    for (const node of this.drawing.nodes.values()) if (!only || only.has(node.id)) this.placeNode(node);
    for (const link of this.drawing.links.values()) {
      if (!only || only.has(link.from) || only.has(link.to)) this.placeLink(link);
    }
  }

  placeNode(node) {
    const { group, label } = this.shapes.nodes.get(node.id);
    const { x, y } = this.viewport.inScene(node);
    group.setAttribute("transform", `translate(${x} ${y})`);
    label.classList.toggle("outside", node.labelY !== 0);
    label.classList.toggle("left-out", node.unlabelled);
    label.setAttribute("y", node.labelY);
  }

  placeLink(link) {
    const shape = this.shapes.links.get(link.id);
    const { paths, arrow, badge, depot } = shape;
    const [tail, head] = [link.from, link.to].map((id) => this.viewport.inScene(this.drawing.nodes.get(id)));
    const [dx, dy] = [head.x - tail.x, head.y - tail.y];
    const length = Math.hypot(dx, dy) || 1;
    const bow = (link.lane * Math.min(PARALLEL_GAP, length / 5)) / length;
    const control = { x: tail.x + dx / 2 - 2 * dy * bow, y: tail.y + dy / 2 + 2 * dx * bow };
    const at = (t) => {
      const mix = (axis) => (1 - t) ** 2 * tail[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * head[axis];
      return { x: mix("x"), y: mix("y") };
    };
    const size = Math.max(6, this.radius * (link.redundant ? 1 : 0.8));
    const before = (pixels) => at(Math.max(0.3, 1 - pixels / length));
    const route = `M${tail.x} ${tail.y}${bow ? `Q${control.x} ${control.y} ` : "L"}${head.x} ${head.y}`;
    if (paths[0].getAttribute("d") === route && this.radius === shape.radius) return;
    shape.radius = this.radius;
    for (const path of paths) path.setAttribute("d", route);
    arrow?.setAttribute("d", arrowhead(before(this.radius + size - 2), before(this.radius - 2), size));
    // Off the middle, where the diagonals of a square would put two badges on one spot.
    badge?.setAttribute("transform", `translate(${at(0.44).x} ${at(0.44).y})`);
    depot?.setAttribute("transform", `translate(${at(0.68).x} ${at(0.68).y})`);
  }
}

export function paintFlags(element, item) {
  for (const flag of FLAGS) element.classList.toggle(flag, Boolean(item[flag]));
}

// A coloured sleeve for each group that the part needs. Several share its length.
function appendSleeves(group, tag, { sleeves = [] }, attributes = {}) {
  return sleeves.map(({ colour }, index) =>
    append(group, tag, "sleeve", {
      ...attributes,
      stroke: colour,
      pathLength: sleeves.length,
      "stroke-dasharray": `1 ${sleeves.length - 1}`,
      "stroke-dashoffset": -index,
    }),
  );
}

// Parallel links get lanes on either side of the straight line.
function fanOut(links) {
  const bundles = new Map();
  for (const link of links) {
    const pair = JSON.stringify([link.from, link.to].sort());
    bundles.set(pair, [...(bundles.get(pair) ?? []), link]);
  }
  for (const bundle of bundles.values()) {
    bundle.forEach((link, index) => {
      link.lane = (index - (bundle.length - 1) / 2) * (link.from < link.to ? 1 : -1);
    });
  }
}

function arrowhead(base, tip, size) {
  const angle = Math.atan2(tip.y - base.y, tip.x - base.x);
  const corner = (turn) => `${tip.x - 1.2 * size * Math.cos(angle + turn)} ${tip.y - 1.2 * size * Math.sin(angle + turn)}`;
  return `M${tip.x} ${tip.y}L${corner(0.45)}L${corner(-0.45)}Z`;
}

function append(parent, tag, className, attributes = {}) {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  if (className) element.setAttribute("class", className);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
