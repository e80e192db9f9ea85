// Shows a query as it was understood.

import { html, icon } from './dom.js';
import { midiFile } from './midi-file.js';
import { picture } from './picture.js';
import { notesPiece, playButton, recordingPiece } from './player.js';
import { extent } from './timeline.js';
import { count, noteName, opening } from './words.js';

const maxSecondsDrawn = 30;

export function heardCard({ label, recording }, heard) {
  const notes = heard.notes.filter(({ start }) => start < heard.notes[0].start + maxSecondsDrawn);
  const { from, to } = extent(notes);
  const { element, showTime } = picture(`The notes ${opening(notes.map(({ pitch }) => noteName(pitch)))}`, { notes, trace: heard.trace });
  return html('div', { class: heard.trace ? 'heard sung' : 'heard' },
    html('div', { class: 'row spread' },
      html('h2', {}, label, ' ', html('span', { class: 'small' }, count(heard.notes.length, 'note'))),
      html('div', { class: 'row' },
        playButton(heard.trace ? 'Notes heard' : 'Play', () => notesPiece(notes), showTime, { class: 'button quiet play' }),
        recording && playButton('Recording', () => recordingPiece(recording, from, to), showTime, { class: 'button quiet play' }),
        html('button', { class: 'button quiet', 'aria-label': 'Download these notes as MIDI', onclick: () => download(heard.notes) },
          icon('download'), 'MIDI'))),
    element);
}

function download(notes) {
  const href = URL.createObjectURL(midiFile(notes));
  html('a', { href, download: 'heard.mid' }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
