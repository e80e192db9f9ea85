// Measures notes and bars. A note is {pitch, start, end}; bars come in runs of equal length, {bar, start, length}.

// extent returns the stretch of time and pitch that some notes take.
export function extent(notes) {
  const box = { from: Infinity, to: -Infinity, low: Infinity, high: -Infinity };
  for (const { pitch, start, end } of notes) {
    box.from = Math.min(box.from, start);
    box.to = Math.max(box.to, end);
    box.low = Math.min(box.low, pitch);
    box.high = Math.max(box.high, pitch);
  }
  return box;
}

// notesOf gives the notes of a passage, or those of its own voice if it follows no line.
export const notesOf = (score, { line, note, notes, voice }) => voice?.notes ?? score.lines[line]?.notes.slice(note, note + notes) ?? [];

// oneAtATime ends each note by the start of the next, so that none reads as a chord.
export const oneAtATime = (notes) => notes.map((note, i) => ({ ...note, end: Math.min(note.end, notes[i + 1]?.start ?? Infinity) }));

// barLines returns the bars that start within a stretch of time, by their printed numbers. If there are more than most, it takes every second, fourth…
export function barLines(runs, from, to, most) {
  const barAt = (time) => {
    const run = runs.findLast(({ start }) => start <= time) ?? runs[0];
    return run.bar + Math.max(0, time - run.start) / run.length;
  };
  const [first, last] = [barAt(from), barAt(to)];
  const step = 2 ** Math.max(0, Math.ceil(Math.log2((last - first) / Math.max(most, 1))));
  const lines = [];
  for (let bar = 1 + Math.ceil((first - 1) / step) * step; bar < last; bar += step) {
    const run = runs.findLast((candidate) => candidate.bar <= bar) ?? runs[0];
    if (bar > 0) lines.push({ bar: bar + (run.shift ?? 0), start: run.start + (bar - run.bar) * run.length }); // an upbeat has no bar line
  }
  return lines;
}
