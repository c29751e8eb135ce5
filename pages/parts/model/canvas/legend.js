// What the marks of ducts, standby and depots mean. A model without them has no legend.

export function showLegend(editor) {
  // A block diagram brings its own.
  const entries = editor.data.blocks ? [] : editor.data.legend;
  const look = JSON.stringify(entries);
  if (look === editor.legendShown) return;
  editor.legendShown = look;
  const items = entries.map(({ kind, words, sample }) => {
    const item = document.createElement("span");
    const mark = item.appendChild(document.createElement("i"));
    mark.className = kind;
    if (kind === "sleeve") mark.style.background = sample;
    else mark.textContent = sample;
    item.append(words);
    return item;
  });
  editor.root.querySelector(".key").replaceChildren(...items);
}
