// The component: ties the drawing, its picture and the user's gestures together.

import { showBlocks } from "./blocks.js";
import { listenToCommands, updateToolbar } from "./commands.js";
import { Drawing } from "./drawing.js";
import { showLegend } from "./legend.js";
import { Outbox } from "./outbox.js";
import { listenToPointer } from "./pointer.js";
import { HALO, Scene, paintFlags } from "./scene.js";
import { Viewport } from "./viewport.js";

const TIPS = {
  blocks: "Click a block for its rates · filled dots are the units it needs · “Up when” arranges the blocks",
  idle: "Click to add a node · drag one onto another to link · drag the background to pan · Shift-drag to select",
  selected: "Shift-click selects more · Delete removes · double-click renames · click the background to let go",
};
const editors = new WeakMap();

class Editor {
  outbox = new Outbox();
  viewport = new Viewport();
  press = null;

  constructor(root) {
    this.root = root;
    this.stage = root.querySelector(".stage");
    this.sheet = root.querySelector(".sheet");
    this.scene = new Scene(root, this.viewport);
    listenToPointer(this);
    listenToCommands(this);
    new ResizeObserver(() => this.resized()).observe(this.stage);
  }

  receive(data) {
    this.data = data;
    this.outbox.confirm(data.confirmed);
    this.refresh();
  }

  post(edit) {
    this.outbox.post(edit);
    this.refresh();
  }

  refresh() {
    if (this.press) return; // a drag refers to the current nodes, so wait: its end refreshes
    this.drawing = new Drawing(this.data, this.outbox.unconfirmed);
    this.scene.show(this.drawing);
    if (this.framing !== this.data.framing) this.fit();
    this.framing = this.data.framing;
    this.root.classList.toggle("empty", this.drawing.nodes.size === 0 && !this.data.blocks);
    this.root.ariaBusy = this.outbox.unconfirmed.length > 0;
    this.showComponents(showBlocks(this));
    showLegend(this);
    updateToolbar(this);
    const refusal = this.outbox.unconfirmed.length ? "" : this.data.refusal;
    const situation = this.data.blocks ? "blocks" : this.drawing.selection.length ? "selected" : "idle";
    this.say(refusal || TIPS[situation], Boolean(refusal));
  }

  showComponents(drawnAsBlocks) {
    const components = [...this.drawing.components.values()].filter(({ id }) => !drawnAsBlocks.has(id));
    // Rebuild the buttons only when they change: one that is replaced between press and release loses the
    // click.
    const look = JSON.stringify(components);
    if (look === this.shelved) return;
    this.shelved = look;
    const chips = components.map((component) => {
      const chip = document.createElement("button");
      chip.textContent = [component.id, component.badge, component.depot].filter(Boolean).join(" ");
      if (component.colour) chip.style.background = `color-mix(in srgb, ${component.colour} 35%, transparent)`;
      if (component.sleeves) chip.style.textDecoration = `underline 3px ${component.sleeves[0].colour}`;
      chip.title = component.summary;
      chip.onclick = (event) => {
        this.focus();
        this.pick(["components", component.id], event.shiftKey || event.ctrlKey || event.metaKey);
      };
      paintFlags(chip, component);
      return chip;
    });
    this.root.querySelector(".shelf").replaceChildren(...chips);
  }

  say(message, refused) {
    const tip = this.root.querySelector(".tip");
    tip.textContent = message;
    tip.classList.toggle("refusal", refused);
  }

  focus() {
    this.stage.focus({ preventScroll: true });
  }

  select(parts) {
    if (JSON.stringify(parts) !== JSON.stringify(this.drawing.selection)) this.post({ kind: "select", parts });
  }

  pick([section, id], extend) {
    const others = extend ? this.drawing.selection.filter((part) => part[0] !== section || part[1] !== id) : [];
    this.select(extend && this.drawing[section].get(id)?.selected ? others : [...others, [section, id]]);
  }

  nodeNear(point, except) {
    let [nearest, reach] = [undefined, this.scene.radius * HALO];
    for (const node of this.drawing.nodes.values()) {
      const { x, y } = this.viewport.onScreen(node);
      const distance = Math.hypot(x - point.x, y - point.y);
      if (distance < reach && node.id !== except?.id) [nearest, reach] = [node, distance];
    }
    return nearest;
  }

  zoom(factor, about = { x: this.stage.clientWidth / 2, y: this.stage.clientHeight / 2 }) {
    this.viewport.zoom(factor, about);
    this.scene.stretch();
  }

  fit() {
    this.viewport.fit([...this.drawing.nodes.values()], this.stage.getBoundingClientRect());
    this.fittedAs = JSON.stringify([this.viewport, this.outbox.posted]);
    this.scene.place();
  }

  // Refit when the window is resized, unless the user has panned, zoomed or edited since the last fit.
  resized() {
    if (this.stage.clientWidth && this.fittedAs === JSON.stringify([this.viewport, this.outbox.posted])) this.fit();
  }
}

// Streamlit calls this again whenever the data change.
export default function ({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".editor");
  if (!editors.has(root)) editors.set(root, new Editor(root));
  const editor = editors.get(root);
  editor.outbox.send = (message) => setStateValue("outbox", message);
  editor.receive(data);
}
