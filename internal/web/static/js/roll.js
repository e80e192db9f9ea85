// A piano roll that scrolls and zooms, under an overview of the whole score.
// Only the part in view is painted, so the length of a score does not matter.

import { html } from './dom.js';
import { stopPlaying } from './player.js';
import { markAt, paintOverview, paintRoll } from './roll-paint.js';
import { extent } from './timeline.js';

const [minOpeningScale, maxScale] = [20, 600]; // pixels a second
const shortNoteWidth = 7; // pixels, at the opening scale
const pageMargin = 0.05; // of the view, kept on either side of the playhead
const maxWidth = 4e6; // browsers cut off far wider elements

// openingScale leaves the quick notes of a piece readable, and so shows a slow or short one whole.
function openingScale(notes) {
  const gaps = Float64Array.from(notes, ({ start }, i) => notes[i + 1]?.start - start).filter((gap) => gap > 0.05).sort();
  return Math.max(minOpeningScale, shortNoteWidth / (gaps[Math.floor(gaps.length / 4)] ?? 1));
}

export class Roll {
  #canvas = html('canvas', { 'aria-hidden': 'true' });
  #track = html('div', { class: 'track' }, this.#canvas);
  #scroller = html('div', { class: 'scroller', tabindex: 0, role: 'group', 'aria-label': 'Piano roll; arrow keys scroll it' }, this.#track);
  #overview = html('canvas');
  #window = html('div', { class: 'window' });
  #map = html('div', { class: 'overview', 'aria-hidden': 'true' }, this.#overview, this.#window);
  element = html('div', { class: 'roll' }, this.#scroller, this.#map);
  colourSwitch = html('div', { class: 'switch', role: 'group', 'aria-label': 'Colour the roll by' },
    ['Parts', 'Motifs'].map((label) => html('button', { onclick: () => this.colourBy(label.toLowerCase()) }, label)));

  scene; // what roll-paint.js paints
  #scale;
  #from = 0; // the time at the left edge
  #onMotif;
  #isRepaintDue = false;

  // It lets go of the page when the signal aborts.
  constructor(score, mixer, signal) {
    const box = extent(score.notes);
    this.scene = { score, mixer, box, seconds: box.to * 1.01 + 0.1, marks: [], passage: null, time: null, cursor: null };
    this.colourBy(mixer.parts.length > 2 ? 'parts' : 'motifs'); // two are mostly a pianist's hands
    mixer.addEventListener('change', () => this.#layOut());
    this.#scale = openingScale(score.notes);
    this.#from = Math.max(0, box.from - 0.5); // many files open with bars of silence
    const resizes = new ResizeObserver(() => this.#layOut());
    resizes.observe(this.#scroller);
    signal.addEventListener('abort', () => resizes.disconnect());
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.#layOut(), { signal });
    this.#scroller.addEventListener('scroll', () => {
      this.#from = this.#scroller.scrollLeft / this.#scale;
      this.#repaint();
    });
    this.#canvas.addEventListener('click', (event) => this.#click(event));
    for (const type of ['pointerdown', 'pointermove']) this.#map.addEventListener(type, (event) => this.#drag(event));
  }

  // colourBy takes "parts" or "motifs".
  colourBy(what) {
    this.scene.colouredBy = what;
    for (const button of this.colourSwitch.children) button.setAttribute('aria-pressed', button.textContent.toLowerCase() === what);
    this.#layOut();
  }

  markPassage(notes) {
    this.scene.passage = { notes, ...extent(notes) };
    this.#from = this.scene.passage.from - 1;
    this.cue(this.scene.passage.from);
  }

  // A mark is one occurrence of a motif: its number, its notes and their extent.
  markMotifs(marks, onClick) {
    this.scene.marks = marks;
    this.#onMotif = onClick;
    this.#layOut();
  }

  // showTime moves the playhead, and turns the page when it runs out of view. A reader who scrolls away is left alone.
  showTime = (time) => {
    const wasFollowing = this.scene.time === null || this.#isInView(this.scene.time);
    if (time !== null && wasFollowing && !this.#isInView(time)) this.#scrollTo(time - this.#visibleSeconds * pageMargin);
    this.scene.time = time;
    this.#repaint();
  };

  // cue sets where Play starts, and brings that into view. With null it starts from whatever is in view.
  cue(time) {
    this.scene.cursor = time;
    if (time !== null && !this.#isInView(time)) this.#from = time - this.#visibleSeconds * pageMargin;
    this.#layOut();
  }

  startingTime() {
    const { cursor, score } = this.scene;
    return score.notes.find(({ start }) => start >= (cursor ?? this.#from))?.start ?? 0;
  }

  #isInView(time) {
    return time >= this.#from && time <= this.#from + this.#visibleSeconds * (1 - pageMargin);
  }

  zoom(factor) {
    const middle = this.#from + this.#visibleSeconds / 2;
    this.#setScale(this.#scale * factor);
    this.#scrollTo(middle - this.#visibleSeconds / 2);
  }

  get #visibleSeconds() {
    return this.#scroller.clientWidth / this.#scale;
  }

  #setScale(wanted) {
    const { seconds } = this.scene;
    const fit = this.#scroller.clientWidth / seconds;
    this.#scale = Math.max(fit, Math.min(wanted, maxScale, maxWidth / seconds));
    this.#track.style.width = `${Math.floor(seconds * this.#scale)}px`;
    this.#map.hidden = this.#scale === fit;
    paintOverview(this.#overview, this.scene);
  }

  #layOut() {
    if (this.#scroller.clientWidth === 0) return;
    this.#canvas.style.width = `${this.#scroller.clientWidth}px`;
    this.#setScale(this.#scale);
    this.#scrollTo(this.#from);
  }

  #scrollTo(time) {
    this.#scroller.scrollLeft = time * this.#scale;
    this.#from = this.#scroller.scrollLeft / this.#scale;
    this.#repaint();
  }

  #repaint() {
    if (this.#isRepaintDue) return;
    this.#isRepaintDue = true;
    requestAnimationFrame(() => {
      this.#isRepaintDue = false;
      paintRoll(this.#canvas, this.scene, this.#from, this.#from + this.#visibleSeconds);
      this.#window.style.left = `${(100 * this.#from) / this.scene.seconds}%`;
      this.#window.style.width = `${(100 * this.#visibleSeconds) / this.scene.seconds}%`;
    });
  }

  #click({ offsetX, offsetY }) {
    const time = this.#from + offsetX / this.#scale;
    const mark = markAt(this.#canvas, this.scene, time, offsetY);
    stopPlaying();
    this.scene.cursor = mark ? null : time;
    if (mark) this.#onMotif(mark);
    this.#repaint();
  }

  #drag({ buttons, pointerId, clientX }) {
    if (buttons !== 1) return;
    this.#map.setPointerCapture(pointerId);
    const { left, width } = this.#map.getBoundingClientRect();
    this.#scrollTo(((clientX - left) / width) * this.scene.seconds - this.#visibleSeconds / 2);
  }
}
