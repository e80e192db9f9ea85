// Draws a short passage as a small piano roll, with a query over it. It stretches to any size.

import { svg } from './dom.js';
import { barLines, extent } from './timeline.js';

const minSemitones = 11;
const maxBarLines = 12;
const chordSeconds = 0.03; // notes that start so close together are struck at once

// picture returns an element, and a function that moves its playhead to a time or hides it.
// The notes and chords fix the frame; around, trace and tones are cut off at its edges.
export function picture(label, { notes, chords = [], around = [], bars, trace = [], tones = [] }) {
  // Both hands of a query must show, and so must what they match.
  const { from, to } = extent(notes);
  const played = hasChords(tones) ? tones.map(({ pitch }) => ({ pitch, start: from, end: to })) : [];
  const frame = frameOf([...notes, ...chords, ...played]);
  const playhead = svg('line', { class: 'playhead', y2: '100%', visibility: 'hidden' });
  const element = svg('svg', { class: played.length > 0 ? 'picture wide' : 'picture', role: 'img', 'aria-label': label },
    drawNotes(frame, around, 'around', 0.6),
    bars && barLines(bars, frame.from, notes.at(-1).start + 0.01, maxBarLines).map((line) => drawBarLine(frame, line)),
    drawNotes(frame, chords, 'chords', 1),
    drawNotes(frame, notes, 'notes', 1),
    drawNotes(frame, tones, 'tones', 0.42),
    drawTrace(frame, trace),
    playhead);
  const showTime = (time) => {
    playhead.setAttribute('visibility', time === null ? 'hidden' : 'visible');
    for (const end of ['x1', 'x2']) playhead.setAttribute(end, percent(frame.x(time ?? 0)));
  };
  return { element, showTime };
}

const hasChords = (tones) => tones.filter(({ start }, i) => start - tones[i - 1]?.start < chordSeconds).length >= 3;

const percent = (value) => `${value.toFixed(2)}%`;

// frameOf maps times and pitches to hundredths of the picture.
function frameOf(notes) {
  const box = extent(notes);
  const margin = Math.max(box.to - box.from, 1) * 0.035;
  const [from, to] = [box.from - margin, box.to + margin];
  const semitones = Math.max(box.high - box.low, minSemitones) * 1.2 + 3;
  const top = (box.high + box.low + semitones * 1.06) / 2; // a little lower than the middle, to clear the bar numbers
  return {
    from, to,
    noteHeight: Math.max(100 / semitones, 4) * 1.3,
    x: (time) => ((time - from) / (to - from)) * 100,
    y: (pitch) => ((top - pitch) / semitones) * 100,
  };
}

function drawBarLine(frame, { bar, start }) {
  const x = percent(frame.x(start));
  return svg('g', { class: 'bar' }, svg('line', { x1: x, x2: x, y2: '100%' }), svg('text', { x, dx: 4, y: 12 }, String(bar)));
}

function drawNotes(frame, notes, kind, thickness) {
  const height = frame.noteHeight * thickness;
  return svg('g', { class: kind }, notes.map(({ pitch, start, end }) => svg('rect', {
    x: percent(frame.x(start)), width: percent(Math.max(frame.x(end) - frame.x(start) - 0.25, 0.4)),
    y: percent(frame.y(pitch) - height / 2), height: percent(height), rx: 2,
  })));
}

// A path takes no percentages, so it lies in a stretched picture of its own.
function drawTrace(frame, trace) {
  const steps = trace.map(([time, pitch], i) =>
    pitch > 0 ? `${trace[i - 1]?.[1] > 0 ? 'L' : 'M'}${frame.x(time).toFixed(2)} ${frame.y(pitch).toFixed(2)}` : '');
  return trace.length > 0 &&
    svg('svg', { viewBox: '0 0 100 100', preserveAspectRatio: 'none' }, svg('path', { class: 'trace', d: steps.join('') }));
}
