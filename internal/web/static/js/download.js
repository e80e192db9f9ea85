// Saves what the server or the page makes.

import { additions, address, ofScore } from './api.js';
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

// wholeDownload offers a score's own file where the server gives that. MIDI made from the index has lost the drums, and says so.
export function wholeDownload(source) {
  const remade = scoreDownload('MIDI', 'the score', source);
  remade.append(' without drums');
  const place = html('span', { class: 'row' }, remade);
  if (source.file || source.path.startsWith('demo:')) return place;
  const name = source.path.replace(/^added:/, '').split(/[\\/]/).at(-1).replace(/(\.\w+)#\d+$/, '$1');
  const onclick = () => ofScore('file', source, {}, null, 'blob').then((blob) => save(blob, name), (problem) => {
    place.replaceChildren(html('span', { class: 'small', role: 'alert' }, problem.code === 'changed' ? 'The file has changed or gone since it was indexed.' : 'The download failed.'), remade);
  });
  const original = html('button', { class: 'button quiet original', title: name, onclick }, icon('download'), 'Original file');
  additions().then(({ files }) => files && place.replaceChildren(original, /\.(midi?|kar|rmi|smf)$/i.test(name) ? '' : remade), () => {});
  return place;
}

export const passageDownload = (what, source, { line, note, notes }) => scoreDownload('MIDI', what, source, { line, note, notes });

export const notesDownload = (what, notes, name) => control('button', 'MIDI', what, { onclick: () => save(midiFile(notes), name) });
