// Saves what the server or the page makes.

import { address, ofScore } from './api.js';
import { announce, html, icon } from './dom.js';
import { midiFile } from './midi-file.js';

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const control = (tag, format, what, attributes) =>
  html(tag, { class: 'button quiet', 'aria-label': `Download ${what} as ${format}`, ...attributes }, icon('download'), format);

// scoreDownload offers something of a score as MIDI or SVG.
export function scoreDownload(format, what, source, params = {}) {
  const route = format.toLowerCase();
  if (!source.file) return control('a', format, what, { href: address(route, { path: source.path, ...params }), download: '' });
  const name = `${source.file.name.replace(/\.[^.]*$/, '')}-${what.replace(/^the /, '').replaceAll(' ', '-')}.${route.slice(0, 3)}`;
  const onclick = () => ofScore(route, source, params, null, 'blob').then((blob) => save(blob, name), () => announce('The download failed'));
  return control('button', format, what, { onclick });
}

export const passageDownload = (what, source, { line, note, notes }) => scoreDownload('MIDI', what, source, { line, note, notes });

export const notesDownload = (what, notes, name) => control('button', 'MIDI', what, { onclick: () => save(midiFile(notes), name) });
