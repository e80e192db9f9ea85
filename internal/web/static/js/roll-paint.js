// Paints a scene of roll.js on canvases, in the colours of the style sheet.

import { barLines } from './timeline.js';
import { isBlackKey, noteName } from './words.js';

const rulerHeight = 20;
const barSpacing = 44; // the fewest pixels between bar lines, on average
const badgeRadius = 8;
const minSemitones = 20;

export function paintRoll(canvas, scene, from, to) {
  const sheet = new Sheet(canvas, scene.box, from, to, rulerHeight);
  const marks = shownMarks(scene).filter((mark) => sheet.shows(mark.from, mark.to)).reverse(); // the best on top
  sheet.clear();
  paintRows(sheet);
  if (scene.passage) sheet.band(scene.passage, 'you', 0.07);
  paintBars(sheet, scene.score);
  paintParts(sheet, scene);
  if (scene.passage) sheet.notes(scene.passage.notes, 'you');
  for (const mark of marks) sheet.notes(mark.notes, `motif-${mark.number}`);
  paintBadges(sheet, marks);
  paintOctaves(sheet);
  if (scene.cursor !== null) sheet.line(scene.cursor, 'soft', 1);
  if (scene.time !== null) sheet.line(scene.time, 'ink', 2);
}

export function paintOverview(canvas, scene) {
  const sheet = new Sheet(canvas, scene.box, 0, scene.seconds, 0);
  sheet.clear();
  if (scene.passage) sheet.band(scene.passage, 'you', 0.25);
  paintParts(sheet, scene);
  for (const mark of shownMarks(scene).toReversed()) sheet.notes(mark.notes, `motif-${mark.number}`);
}

const shownMarks = ({ colouredBy, marks }) => (colouredBy === 'motifs' ? marks : []);

// paintParts goes from the parts that are silent to the melody, which lies on top.
function paintParts(sheet, scene) {
  const { mixer, colouredBy } = scene;
  for (const part of mixer.parts.toSorted((a, b) => mixer.volume(a) - mixer.volume(b))) {
    if (mixer.volume(part) === 0) sheet.notes(part.notes, 'around');
    else if (colouredBy === 'motifs') sheet.notes(part.notes, scene.marks.length > 0 ? 'around-strong' : 'tune');
    else if (part.isMelody) sheet.notes(part.notes, 'ink', 1.3);
    else sheet.notes(part.notes, part.hue);
  }
}

// markAt returns the best motif at a point of the roll, if any.
export function markAt(canvas, scene, time, y) {
  const sheet = new Sheet(canvas, scene.box, 0, 1, rulerHeight);
  return shownMarks(scene).find(({ from, to, low, high }) =>
    time >= from && time <= to && y >= sheet.y(high) - 3 * badgeRadius && y <= sheet.y(low) + badgeRadius);
}

// A Sheet is a canvas that shows a stretch of time and all the pitches of a score.
class Sheet {
  constructor(canvas, { low, high }, from, to, top) {
    const spare = Math.max(3, Math.ceil((minSemitones - (high - low)) / 2));
    Object.assign(this, { canvas, from, to, top, low: low - spare + 1, high: high + spare });
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    this.row = (this.height - top) / (this.high - this.low + 1);
    this.pen = canvas.getContext('2d');
    this.style = getComputedStyle(canvas);
  }

  x = (time) => ((time - this.from) / (this.to - this.from)) * this.width;
  y = (pitch) => this.top + (this.high - pitch + 0.5) * this.row;
  shows = (start, end) => end >= this.from && start <= this.to;

  clear() {
    this.canvas.width = Math.round(this.width * devicePixelRatio);
    this.canvas.height = Math.round(this.height * devicePixelRatio);
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `600 11px ${this.style.fontFamily}`;
    this.pen.textBaseline = 'middle';
  }

  // use takes the name of a colour, or the hue of a part.
  use(colour) {
    const property = (name) => this.style.getPropertyValue(`--${name}`);
    this.pen.fillStyle = typeof colour === 'number' ? `oklch(${property('part-tone')} ${colour})` : property(colour);
    return this.pen;
  }

  notes(notes, colour, thickness = 1) {
    const pen = this.use(colour);
    const height = Math.max(this.row * thickness * 1.1, this.top > 0 ? 2 : 1);
    for (const { pitch, start, end } of notes) {
      if (start > this.to) break;
      if (end < this.from) continue;
      const box = [this.x(start), this.y(pitch) - height / 2, Math.max(this.x(end) - this.x(start) - 1, 1.5), height];
      if (box[2] < 4 || height < 5) {
        pen.fillRect(...box); // far quicker, and too small for corners to show
      } else {
        pen.beginPath();
        pen.roundRect(...box, 2);
        pen.fill();
      }
    }
  }

  band({ from, to }, colour, opacity) {
    this.pen.globalAlpha = opacity;
    this.use(colour).fillRect(this.x(from), 0, Math.max(this.x(to) - this.x(from), 3), this.height);
    this.pen.globalAlpha = 1;
    this.pen.fillRect(this.x(from), 0, Math.max(this.x(to) - this.x(from), 3), 3);
  }

  line(time, colour, width) {
    this.use(colour).fillRect(Math.round(this.x(time)), 0, width, this.height);
  }
}

const pitchesOf = ({ low, high }) => Array.from({ length: high - low + 1 }, (_, i) => low + i).filter((pitch) => pitch >= 0);

function paintRows(sheet) {
  const pen = sheet.use('stripe');
  for (const pitch of pitchesOf(sheet).filter(isBlackKey)) pen.fillRect(0, sheet.y(pitch) - sheet.row / 2, sheet.width, sheet.row);
}

function paintOctaves(sheet) {
  const pen = sheet.use('soft');
  pen.textAlign = 'right';
  for (const pitch of pitchesOf(sheet)) {
    if (pitch % 12 === 0) pen.fillText(noteName(pitch), sheet.width - 4, sheet.y(pitch));
  }
}

function paintBars(sheet, { bars, notes }) {
  let free = 0; // bars crowd together where the tempo is quick
  for (const { bar, start } of barLines(bars, sheet.from, Math.min(sheet.to, notes.at(-1).start + 0.01), sheet.width / barSpacing)) {
    if (sheet.x(start) < free) continue;
    free = sheet.x(start) + barSpacing * 0.7;
    sheet.line(start, 'line', 1);
    sheet.use('soft').fillText(bar, sheet.x(start) + 5, rulerHeight / 2 + 1);
  }
}

// Numbers tell motifs apart without colour. Where two would collide, the better motif keeps its own.
function paintBadges(sheet, marks) {
  const taken = [];
  sheet.pen.textAlign = 'center';
  for (const { number, notes: [first] } of marks.toReversed()) {
    const [x, y] = [sheet.x(first.start) + badgeRadius, sheet.y(first.pitch) - sheet.row / 2 - badgeRadius - 2];
    if (taken.some((other) => Math.hypot(other.x - x, other.y - y) < 2.2 * badgeRadius)) continue;
    taken.push({ x, y });
    const pen = sheet.use(`motif-${number}`);
    pen.beginPath();
    pen.arc(x, y, badgeRadius, 0, 2 * Math.PI);
    pen.fill();
    sheet.use('card').fillText(number, x, y + 0.5);
  }
}
