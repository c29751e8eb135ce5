// A system with no network: the server's block diagram, with blocks that can be selected.

import { paintFlags } from "./scene.js";

// Shows the block diagram, if there is one, and returns the names of the components in it.
export function showBlocks(editor) {
  const holder = editor.root.querySelector(".blocks");
  const markup = editor.data.blocks;
  editor.root.classList.toggle("block-diagram", Boolean(markup));
  // The server has escaped every label in it.
  if (editor.blocksShown !== markup) holder.innerHTML = editor.blocksShown = markup;
  holder.onclick = (event) => {
    const id = event.target.closest("[data-id]")?.dataset.id;
    editor.focus();
    if (id === undefined) editor.select([]);
    else editor.pick(["components", id], event.shiftKey || event.ctrlKey || event.metaKey);
  };
  const shown = new Set();
  for (const block of holder.querySelectorAll("[data-id]")) {
    const component = editor.drawing.components.get(block.dataset.id);
    if (!component) continue;
    paintFlags(block, component);
    if (block.querySelector(".block")) shown.add(component.id); // and not just its sleeve on another
  }
  return shown;
}
