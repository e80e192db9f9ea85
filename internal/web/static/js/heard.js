// Shows a query as it was understood.

import { html, icon } from './dom.js';
import { notesDownload } from './download.js';
import { isScore } from './formats.js';
import { openFile } from './opened.js';
import { picture } from './picture.js';
import { notesPiece, playButton, recordingPiece } from './player.js';
import { extent } from './timeline.js';
import { count, noteName, opening, sentence } from './words.js';

const maxSecondsDrawn = 30;

// heardCard draws the stretch that starts with the melody. Where there were chords, they lie behind it.
export function heardCard({ label, recording, file }, { heard, notation, doubts = [] }) {
  const isDrawn = ({ start, end }) => end > heard.notes[0].start && start < heard.notes[0].start + maxSecondsDrawn;
  const [melody, all] = [heard.notes.filter(isDrawn), (heard.all ?? heard.notes).filter(isDrawn)];
  const { from, to } = extent(all);
  const { element, showTime } = picture(`The notes ${opening(melody.map(({ pitch }) => noteName(pitch)))}`,
    { notes: melody, chords: heard.all && all, trace: heard.trace });
  const size = [count(heard.notes.length, 'note'), heard.all && ' in the melody', notation && `, read as ${notation}`];
  return html('div', { class: heard.trace ? 'heard sung' : 'heard' },
    html('div', { class: 'row spread' },
      html('h2', {}, label, ' ', html('span', { class: 'small' }, size)),
      html('div', { class: 'row' },
        playButton(heard.kind === 'audio' ? 'Notes heard' : 'Play', () => notesPiece(all), showTime, { class: 'button quiet play' }),
        recording && playButton('Recording', () => recordingPiece(recording, from, to), showTime, { class: 'button quiet play' }),
        file && (heard.kind === 'midi' || isScore(file.name))
          ? html('button', { class: 'button open', onclick: () => openFile(file) }, icon('score'), 'Its score and motifs')
          : notesDownload('these notes', heard.all ?? heard.notes, 'heard.mid'))),
    element,
    doubts.map((doubt) => html('p', { class: 'small doubt' }, icon('alert'), sentence(doubt))));
}
