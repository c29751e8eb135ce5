// Where the names of nodes go, and which of them to leave out so that none lies on another.

const LETTER_PIXELS = 6.4;
const LINE_PIXELS = 14;
const LONGEST_LABEL = 24;
const LONGEST_INSIDE = 2;
const LEAST_RADIUS_FOR_INSIDE = 9;

export function labelOf(node) {
  const name = node.id.length > LONGEST_LABEL ? `${node.id.slice(0, LONGEST_LABEL - 1)}…` : node.id;
  return node.badge ? `${name} ${node.badge}` : name;
}

export function fitsInside(node) {
  return labelOf(node).length <= LONGEST_INSIDE;
}

// Gives each node a `labelY`, which is 0 inside it, and marks the `unlabelled`. Terminals choose first.
export function arrangeLabels({ drawing, viewport, radius }) {
  const rises = linkRises(drawing);
  const lines = new Map();
  const claim = (x, y, halfWidth) => {
    const line = Math.round(y / LINE_PIXELS);
    const overlaps = (box) => Math.abs(box.y - y) < LINE_PIXELS && Math.abs(box.x - x) < box.halfWidth + halfWidth;
    if ([line - 1, line, line + 1].some((near) => lines.get(near)?.some(overlaps))) return false;
    lines.set(line, [...(lines.get(line) ?? []), { x, y, halfWidth }]);
    return true;
  };
  const nodes = [...drawing.nodes.values()].sort((a, b) => Boolean(b.terminal) - Boolean(a.terminal));
  for (const node of nodes) {
    const { x, y } = viewport.inScene(node);
    // The side with fewer links comes first.
    const offset = (radius + 9) * (rises.get(node.id) < -0.01 ? -1 : 1);
    const inside = fitsInside(node) && radius >= LEAST_RADIUS_FOR_INSIDE;
    const halfWidth = (labelOf(node).length * LETTER_PIXELS) / 2 + 2;
    const free = inside ? 0 : [offset, -offset].find((side) => claim(x, y + side, halfWidth));
    Object.assign(node, { labelY: free ?? offset, unlabelled: free === undefined });
  }
}

function linkRises({ nodes, links }) {
  const rises = new Map();
  for (const { from, to } of links.values()) {
    const [tail, head] = [nodes.get(from), nodes.get(to)];
    const rise = Math.sin(Math.atan2(head.y - tail.y, head.x - tail.x));
    rises.set(from, (rises.get(from) ?? 0) + rise).set(to, (rises.get(to) ?? 0) - rise);
  }
  return rises;
}
