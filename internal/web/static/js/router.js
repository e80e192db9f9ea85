// Keeps the view in the address, as in #score?path=…, so that Back, Forward and bookmarks work.

import { notesOf } from './timeline.js';

export const link = (view, params = {}) => `#${view}?${new URLSearchParams(params)}`;

// A passage is some notes of a line. Picked ones, which need not lie along it, are named by their start and pitch.
export const scoreLink = (path, passage, picked) => link('score', {
  path,
  ...(passage && { line: passage.line, note: passage.note, notes: passage.notes }),
  ...(picked && { picked: picked.map(nameOf).join(' ') }),
});

const nameOf = ({ start, pitch }) => `${Math.round(start * 1000)}-${pitch}`;

// passageOf returns the notes that a scoreLink names.
export function passageOf(params, score) {
  const picked = new Set(params.get('picked')?.split(' '));
  const notes = score.notes.filter((note) => picked.size > 0 && picked.delete(nameOf(note)));
  return notes.length > 0 ? notes : notesOf(score, { line: params.get('line'), note: Number(params.get('note')), notes: Number(params.get('notes')) });
}

export function currentRoute() {
  const [view, query] = location.hash.slice(1).split('?');
  return { view, params: new URLSearchParams(query) };
}

// go shows an address at once, which assigning to location would not.
export function go(address) {
  history.pushState(null, '', address);
  dispatchEvent(new PopStateEvent('popstate'));
}

// The scores of these files are shown though they need not be in the collection. The address holds only a key to one.
export const openedFiles = new Map();

export function openFile(file) {
  const id = Date.now().toString(36);
  openedFiles.set(id, file);
  go(link('score', { file: id }));
}
