// Saves what the server or the page makes.

import * as api from './api.js';
import { announce, html, icon } from './dom.js';

const maxNameLength = 60;
const ticksPerBeat = 500; // at the default 120 beats a minute, a tick is a millisecond
const [noteOff, noteOn, velocity] = [0x80, 0x90, 80];
const endOfTrack = [0, 0xff, 0x2f, 0];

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
  if (!source.file) return control('a', format, what, { href: api.address(route, { path: source.path, ...params }), download: '' });
  const name = `${source.file.name.replace(/\.[^.]*$/, '')}-${what.replace(/^the /, '').replaceAll(' ', '-')}.${route.slice(0, 3)}`;
  const onclick = () => api.ofScore(route, source, params, { kind: 'blob' }).then((blob) => save(blob, name), () => announce('The download failed'));
  return control('button', format, what, { onclick });
}

// wholeDownload offers a score's own file where the server gives that. MIDI made from the index has lost the drums, and says so.
export function wholeDownload(source) {
  const remade = scoreDownload('MIDI', 'the score', source);
  remade.append(' without drums');
  const place = html('span', { class: 'row' }, remade);
  if (source.file || source.path.startsWith('demo:')) return place;
  const name = source.path.replace(/^added:/, '').split(/[\\/]/).at(-1).replace(/(\.\w+)#\d+$/, '$1');
  const onclick = () => api.ofScore('file', source, {}, { kind: 'blob' }).then((blob) => save(blob, name), (problem) => {
    place.replaceChildren(html('span', { class: 'small', role: 'alert' }, problem.code === 'changed' ? 'The file has changed or gone since it was indexed.' : 'The download failed.'), remade);
  });
  const original = html('button', { class: 'button quiet original', title: name, onclick }, icon('download'), 'Original file');
  api.call('additions').then(({ files }) => files && place.replaceChildren(original, /\.(midi?|kar|rmi|smf)$/i.test(name) ? '' : remade), () => {});
  return place;
}

export const passageDownload = (what, source, { line, note, notes }) => scoreDownload('MIDI', what, source, { line, note, notes });

export const notesDownload = (what, notes, name) => control('button', 'MIDI', what, { onclick: () => save(midiFile(notes), name) });

// pickedDownload offers the file, in base64, that came with a match.
export function pickedDownload(title, { bar }, midi) {
  const words = title.match(/[\p{L}\p{N}\p{M}]+/gu)?.join('-').slice(0, maxNameLength) ?? 'score';
  return control('a', 'MIDI', `the passage of ${title}`, { href: `data:audio/midi;base64,${midi}`, download: `${words}-bar-${bar}.mid` });
}

// midiFile writes notes as a Standard MIDI File of one track.
export function midiFile(notes) {
  const tickOf = (seconds) => Math.round((seconds - notes[0].start) * 1000);
  const events = notes.flatMap(({ pitch, start, end }) => [
    { tick: tickOf(start), status: noteOn, pitch },
    { tick: Math.max(tickOf(end), tickOf(start) + 1), status: noteOff, pitch },
  ]).sort((a, b) => a.tick - b.tick || a.status - b.status);
  const track = events.flatMap(({ tick, status, pitch }, i) =>
    [...variableLength(tick - (events[i - 1]?.tick ?? 0)), status, pitch, velocity]).concat(endOfTrack);
  const [format, tracks] = [0, 1];
  return new Blob([
    'MThd', bigEndian(6, 4), bigEndian(format, 2), bigEndian(tracks, 2), bigEndian(ticksPerBeat, 2),
    'MTrk', bigEndian(track.length, 4), Uint8Array.from(track),
  ], { type: 'audio/midi' });
}

const bigEndian = (value, length) => Uint8Array.from({ length }, (_, i) => value >>> (8 * (length - 1 - i)));

function variableLength(value) {
  const bytes = [value & 0x7f];
  while ((value >>>= 7) > 0) bytes.unshift((value & 0x7f) | 0x80);
  return bytes;
}
