// Plays a way to fail on the picture. Streamlit calls the export again with each refresh.

// Milliseconds per frame. A long replay plays fast, except for its first frame and its last SLOW_FRAMES.
const [SLOW_MS, FAST_MS, SLOW_FRAMES] = [1300, 380, 6];

class Replay {
  constructor(root) {
    this.stage = new Stage(root);
    this.rows = root.querySelector(".rows");
    root.querySelector("header strong").textContent = "One way in which the system goes down";
    const footer = root.querySelector("footer");
    this.button = add(footer, "button", "play");
    this.button.onclick = () => (this.timer ? this.stopAt(this.at) : this.play(this.ended ? 0 : this.at + 1));
    this.slider = Object.assign(add(footer, "input", ""), { type: "range", ariaLabel: "Step" });
    this.slider.oninput = () => this.stopAt(this.slider.valueAsNumber);
  }

  get ended() {
    return this.at === this.frames.length - 1;
  }

  show({ svg, subject, frames }) {
    if (subject === this.subject) return;
    Object.assign(this, { subject, frames });
    this.stage.show(svg);
    this.slider.max = frames.length - 1;
    this.rows.replaceChildren();
    frames.forEach((frame, index) => {
      const row = add(this.rows, "button", frame.repair ? "event repair" : "event");
      add(row, "span", "doubt", frame.time);
      add(row, "span", "name", frame.words).title = frame.words;
      if (frame.sequel) add(row, "span", "sequel", frame.sequel);
      row.onclick = () => this.stopAt(index);
    });
    this.stage.focus(frames.flatMap((frame) => Object.keys(frame.failed)));
    if (wantsStillness()) this.stopAt(frames.length - 1);
    else this.play(0);
  }

  play(index) {
    this.stopAt(index);
    if (this.ended || !this.rows.isConnected) return;
    const hurries = index > 0 && this.frames.length - index > SLOW_FRAMES;
    this.timer = setTimeout(() => this.play(index + 1), hurries ? FAST_MS : SLOW_MS);
    this.button.textContent = "Pause the replay";
  }

  // Marks the parts that fail faster than usual, and writes each tag under its part, or across its link.
  annotate({ tags, strained }) {
    const { svg, parts } = this.stage;
    const [words, fast] = [new Map(Object.entries(tags)), new Set(strained)];
    for (const tag of svg.querySelectorAll(".tag")) tag.remove();
    for (const part of parts) {
      part.classList.toggle("strained", fast.has(part.dataset.id));
      if (!words.has(part.dataset.id) || !svg.getScreenCTM()) continue;
      const box = part.getBoundingClientRect();
      const level = part.querySelector(".block") ? box.bottom : box.top + box.height / 2;
      const spot = new DOMPoint(box.left + box.width / 2, level).matrixTransform(svg.getScreenCTM().inverse());
      const tag = svg.appendChild(document.createElementNS(svg.namespaceURI, "text"));
      for (const [name, value] of Object.entries({ class: "tag", x: spot.x, y: spot.y })) tag.setAttribute(name, value);
      tag.textContent = words.get(part.dataset.id);
    }
  }

  stopAt(index) {
    this.timer = clearTimeout(this.timer);
    this.at = this.slider.value = index;
    this.button.textContent = this.ended ? "Play again" : "Play";
    const { stage, rows } = this;
    const frame = this.frames[index];
    stage.showFailed(new Map(Object.entries(frame.failed)));
    this.annotate(frame);
    stage.corner.replaceChildren();
    add(stage.corner, "b", this.ended ? "status down" : "status", frame.status);
    stage.caption.textContent = frame.sequel ? `${frame.words}. ${frame.sequel}` : frame.words;
    [...rows.children].forEach((row, place) => {
      row.ariaPressed = place === index;
      row.classList.toggle("later", place > index);
    });
    rows.scrollTo({ top: rows.children[index].offsetTop - rows.clientHeight / 2, behavior: "smooth" });
  }
}

export default (component) => mount(Replay, component);
