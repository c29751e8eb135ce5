// Ranked bars that light up their groups in the picture. Streamlit calls the export again with each refresh.

// The colour for a heat from 0 to 1: the links' own grey, through amber, to red. A negative heat, which is a
// change that makes things worse, is blue.
function colourOf(heat) {
  heat = Math.min(Math.max(heat, -1), 1);
  const mix = (from, to, share) => `color-mix(in oklab, ${from}, ${to} ${Math.round(100 * share)}%)`;
  if (heat < 0) return mix("var(--cold)", "var(--rs-accent)", -heat);
  return heat < 0.4 ? mix("var(--cold)", "var(--warm)", heat / 0.4) : mix("var(--warm)", "var(--hot)", (heat - 0.4) / 0.6);
}

class Ranking {
  constructor(root) {
    this.root = root;
    this.stage = new Stage(root);
    this.rows = root.querySelector(".rows");
    this.bars = [];
    const { sheet } = this.stage;
    const groupAt = (event) => event.target.closest("[data-id]")?.dataset.id;
    sheet.onpointerover = (event) => this.point(this.itemOf(groupAt(event)));
    sheet.onclick = (event) => this.stage.dragged < 5 && this.pickGroup(groupAt(event));
    sheet.onpointerleave = this.rows.onpointerleave = () => this.point();
  }

  show(data) {
    const fresh = data.subject !== this.data?.subject;
    this.data = data;
    if (fresh) this.picked = this.pointed = undefined;
    this.stage.show(data.svg);
    this.root.querySelector("header strong").textContent = data.title;
    this.root.querySelector("footer").textContent = data.footnote;
    this.paint = new Map(Object.entries(data.paint));
    this.paintPicture();
    this.drawBars();
    if (fresh) {
      this.rows.scrollTop = 0;
      this.stage.focus([]);
    }
    if (data.picks_first && !this.picked && data.bars.length) this.pick(data.bars[0].label);
    this.light();
  }

  paintPicture() {
    const { stage, data } = this;
    for (const part of stage.parts) {
      const [value] = this.paint.get(part.dataset.id) ?? [];
      part.classList.toggle("painted", value !== undefined);
      part.style.setProperty("--heat", Math.min(Math.abs((value ?? 0) / data.hottest), 1).toFixed(2));
      part.style.setProperty("--colour", colourOf((value ?? 0) / data.hottest));
    }
    stage.corner.replaceChildren();
    if (data.scale) stage.corner.append("0", add(stage.corner, "i", "scale"), data.scale);
  }

  drawBars() {
    const { bars, hottest } = this.data;
    const ends = bars.flatMap((bar) => [bar.value - bar.half_width, bar.value + bar.half_width, bar.exact ?? 0]);
    const [least, most] = [Math.min(0, ...ends), Math.max(0, ...ends)];
    const span = (mark, from, to) => {
      mark.style.left = `${(100 * (Math.min(from, to) - least)) / (most - least)}%`;
      mark.style.setProperty("--length", `${(100 * Math.abs(to - from)) / (most - least)}%`);
    };
    // Rows are kept from one refresh to the next, or a click that straddles one would be lost.
    for (const row of this.bars.splice(bars.length)) {
      row.previousSibling.remove();
      row.remove();
    }
    while (this.bars.length < bars.length) this.bars.push(this.newRow());
    bars.forEach((bar, index) => {
      const row = this.bars[index];
      row.previousSibling.textContent = bar.heading;
      const [label, track, ...figures] = row.children;
      const [fill, whisker, exact] = track.children;
      row.dataset.label = label.title = label.textContent = bar.label;
      figures.forEach((figure, at) => (figure.textContent = bar.texts[at] ?? ""));
      row.classList.toggle("unproven", !bar.trusted);
      fill.style.setProperty("--colour", colourOf(bar.shade / hottest));
      span(fill, 0, bar.value);
      span(whisker, bar.value - bar.half_width, bar.value + bar.half_width);
      exact.hidden = bar.exact === null;
      span(exact, bar.exact, bar.exact);
    });
  }

  // Each bar follows a heading of its own, which is empty unless the bar is the first of a tier.
  newRow() {
    add(this.rows, "span", "tier");
    const row = add(this.rows, "button", "bar");
    add(row, "span", "name");
    const track = add(row, "span", "track");
    for (const name of ["fill", "whisker", "exact"]) add(track, "i", name);
    for (const name of ["value", "doubt", "truth"]) add(row, "span", name);
    row.onpointerenter = () => this.point(row.dataset.label);
    row.onclick = () => this.pick(row.dataset.label);
    return row;
  }

  // An item is a bar's label. That of a group is the bar that paints it, or else the first that acts on it.
  itemOf(group) {
    return this.paint.get(group)?.[2] ?? this.data.bars.find((bar) => bar.groups.includes(group))?.label;
  }

  about(item) {
    const painted = [...this.paint].filter(([, [, , label]]) => label === item);
    const unshown = painted[0] && { groups: painted.map(([group]) => group), sentence: painted[0][1][1] };
    return this.data.bars.find((bar) => bar.label === item) ?? unshown;
  }

  point(item) {
    this.pointed = item;
    this.light();
  }

  pick(item) {
    this.picked = item === this.picked && !this.data.picks_first ? undefined : item;
    if (this.picked) this.stage.focus(this.about(this.picked).groups);
    this.light();
  }

  pickGroup(group) {
    const item = this.itemOf(group);
    if (item || !this.data.picks_first) this.pick(item);
    const row = this.bars.find((own) => own.dataset.label === item);
    if (row) this.rows.scrollTo({ top: row.offsetTop - this.rows.clientHeight / 2, behavior: "smooth" });
  }

  light() {
    const item = this.pointed ?? this.picked;
    const about = this.about(item);
    const lit = new Set(about?.groups);
    for (const part of this.stage.parts) part.classList.toggle("lit", lit.has(part.dataset.id));
    for (const row of this.bars) {
      row.ariaPressed = row.dataset.label === this.picked;
      row.classList.toggle("pointed", row.dataset.label === item);
    }
    this.stage.caption.textContent = about?.sentence ?? this.data.hint;
    this.stage.caption.className = about ? "" : "hint";
  }
}

export default (component) => mount(Ranking, component);
