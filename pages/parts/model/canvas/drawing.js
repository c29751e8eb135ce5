// What is on the sheet: the server's last drawing, with the edits it has not yet confirmed laid over it.

// How each kind of edit looks until the server has applied it; edits.py has the real changes.
const PREVIEWS = {
  add(drawing, { id, at }) {
    drawing.nodes.set(id, { id, x: at[0], y: at[1] });
  },
  move(drawing, { places }) {
    for (const [id, x, y] of places) Object.assign(drawing.nodes.get(id) ?? {}, { x, y });
  },
  link(drawing, edit) {
    const { id, from, to, at } = edit;
    if (at) PREVIEWS.add(drawing, { id: to, at });
    if (drawing.nodes.has(from) && drawing.nodes.has(to)) drawing.links.set(id, { id, from, to });
  },
  delete(drawing, { parts }) {
    for (const [section, id] of parts) drawing[section].delete(id);
    for (const link of drawing.links.values()) {
      if (!drawing.nodes.has(link.from) || !drawing.nodes.has(link.to)) drawing.links.delete(link.id);
    }
  },
  rename(drawing, { id, name }) {
    if (!drawing.nodes.has(id)) return;
    drawing.nodes.set(name, { ...drawing.nodes.get(id), id: name });
    drawing.nodes.delete(id);
    for (const link of drawing.links.values()) {
      if (link.from === id) link.from = name;
      if (link.to === id) link.to = name;
    }
    drawing.selection = [["nodes", name]];
  },
  select(drawing, { parts }) {
    drawing.selection = parts;
  },
};

export class Drawing {
  constructor(data, unconfirmed) {
    const byId = (items) => new Map(items.map((item) => [item.id, { ...item }]));
    this.nodes = byId(data.nodes);
    this.links = byId(data.links);
    this.components = byId(data.components);
    this.directed = data.directed;
    this.selection = data.selection;
    for (const edit of unconfirmed) PREVIEWS[edit.kind]?.(this, edit);
    this.selection = this.selection.filter(([section, id]) => this[section].has(id));
    for (const [section, id] of this.selection) this[section].get(id).selected = true;
    for (const [mark, parts] of Object.entries(data.marks)) {
      for (const [section, id] of parts) Object.assign(this[section].get(id) ?? {}, { [mark]: true });
    }
    this.markDependents();
  }

  // Flags what a part in the chosen cut takes down with it, and what needs a selected component.
  markDependents() {
    const items = [...this.nodes.values(), ...this.links.values(), ...this.components.values()];
    const flagged = (flag) => new Set(items.filter((item) => item.colour && item[flag]).map(({ id }) => id));
    const [cut, selected] = [flagged("cut"), flagged("selected")];
    for (const item of items.filter(({ behind }) => behind)) {
      item.stranded = item.behind.some((id) => cut.has(id));
      item.served = item.behind.some((id) => selected.has(id));
    }
  }

  get selectedNodes() {
    return [...this.nodes.values()].filter((node) => node.selected);
  }

  has(name) {
    return this.nodes.has(name) || this.links.has(name) || this.components.has(name);
  }

  // The first unused name of A, B, … Z, A2, B2, …, or the first unused number if the nodes are numbered.
  freeNodeName() {
    const numbered = this.nodes.size > 0 && [...this.nodes.keys()].every((id) => /^\d+$/.test(id));
    for (let index = 0; ; index++) {
      const round = Math.floor(index / 26);
      const name = numbered ? `${index + 1}` : String.fromCharCode(65 + (index % 26)) + (round ? round + 1 : "");
      if (!this.has(name)) return name;
    }
  }

  freeLinkName(from, to) {
    let name = `${from}-${to}`;
    for (let copy = 2; this.has(name); copy++) name = `${from}-${to}#${copy}`;
    return name;
  }
}
