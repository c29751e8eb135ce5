// Where the names of nodes go, and which of them to leave out so that none lies on a node or a name.

const LETTER_PIXELS = 6.4;
const LINE_PIXELS = 14;
const LONGEST_LABEL = 24;
const LONGEST_INSIDE = 2;
const LEAST_RADIUS_FOR_INSIDE = 9;

export function labelOf(node) {
  const name = node.id.length > LONGEST_LABEL ? `${node.id.slice(0, LONGEST_LABEL - 1)}…` : node.id;
  return [name, node.badge, node.depot].filter(Boolean).join(" ");
}

export function fitsInside(node) {
  return labelOf(node).length <= LONGEST_INSIDE;
}

// Sets each node's `labelY`, the label's offset in pixels (0 is inside the node), and sets `unlabelled` where
// there is no room. Terminals always keep their labels.
export function arrangeLabels({ drawing, viewport, radius }) {
  const rises = linkRises(drawing);
  const lines = new Map();
  const occupy = (box) => {
    const line = Math.round(box.y / LINE_PIXELS);
    if (!lines.has(line)) lines.set(line, []);
    lines.get(line).push(box);
  };
  const isFree = ({ x, y, halfWidth, halfHeight }) => {
    const line = Math.round(y / LINE_PIXELS);
    const overlaps = (box) =>
      Math.abs(box.y - y) < box.halfHeight + halfHeight && Math.abs(box.x - x) < box.halfWidth + halfWidth;
    return ![-2, -1, 0, 1, 2].some((step) => lines.get(line + step)?.some(overlaps));
  };
  const nodes = [...drawing.nodes.values()].sort((a, b) => Boolean(b.terminal) - Boolean(a.terminal));
  for (const node of nodes) occupy({ ...viewport.inScene(node), halfWidth: radius, halfHeight: radius });
  for (const node of nodes) {
    const { x, y } = viewport.inScene(node);
    // The side with fewer links comes first.
    const offset = (radius + 9) * (rises.get(node.id) < -0.01 ? -1 : 1);
    const inside = fitsInside(node) && radius >= LEAST_RADIUS_FOR_INSIDE;
    const halfWidth = (labelOf(node).length * LETTER_PIXELS) / 2 + 2;
    const boxAt = (side) => ({ x, y: y + side, halfWidth, halfHeight: LINE_PIXELS / 2 });
    const side = inside ? 0 : ([offset, -offset].find((at) => isFree(boxAt(at))) ?? (node.terminal ? offset : null));
    if (side) occupy(boxAt(side));
    Object.assign(node, { labelY: side ?? offset, unlabelled: side === null });
  }
}

// For each node, the sum of the sines of its links' angles: positive if they mostly lead upwards.
function linkRises({ nodes, links }) {
  const rises = new Map();
  for (const { from, to } of links.values()) {
    const [tail, head] = [nodes.get(from), nodes.get(to)];
    const rise = Math.sin(Math.atan2(head.y - tail.y, head.x - tail.x));
    rises.set(from, (rises.get(from) ?? 0) + rise).set(to, (rises.get(to) ?? 0) - rise);
  }
  return rises;
}
