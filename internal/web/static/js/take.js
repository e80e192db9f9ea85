// The notes that have been played so far.

import { noteName } from './words.js';

const maxPauseSeconds = 2; // longer is thought, not rhythm
const chordSeconds = 0.04;
const shortestSeconds = 0.1;

export class Take {
  notes = [];
  #lastPress = 0;

  press(pitch) {
    const now = performance.now() / 1000;
    const previous = this.notes.at(-1);
    const start = previous ? previous.start + Math.min(now - this.#lastPress, maxPauseSeconds) : 0;
    this.#lastPress = now;
    this.notes.push({ pitch, start, end: start + shortestSeconds, pressedAt: now });
  }

  release(pitch) {
    const note = this.notes.findLast((candidate) => candidate.pitch === pitch);
    if (note) note.end = note.start + Math.min(performance.now() / 1000 - note.pressedAt, maxPauseSeconds);
  }

  // names returns the top notes as text, which a search takes to have no rhythm.
  names() {
    const tops = [];
    this.notes.forEach(({ pitch, start }, i) => {
      const isInChord = i > 0 && start - this.notes[i - 1].start < chordSeconds && this.notes[i - 1].end > start;
      tops.push(isInChord ? Math.max(tops.pop(), pitch) : pitch);
    });
    return tops.map(noteName).join(' ');
  }
}
