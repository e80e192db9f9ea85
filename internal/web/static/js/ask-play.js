// The Play tab: notes from the screen, the computer's keys or a MIDI keyboard.

import { byId, html } from './dom.js';
import { midiFile } from './midi-file.js';
import { connectMIDI } from './midi-input.js';
import { Piano } from './piano.js';
import { search, typedQuestion } from './search.js';
import { strike } from './synth.js';
import { Take } from './take.js';
import { noteName, withSigns } from './words.js';

export function setUpPlay() {
  const [panel, played, useRhythm] = ['play-panel', 'played', 'use-rhythm'].map(byId);
  const isShown = () => panel.offsetParent !== null;
  const take = new Take();
  const sounding = new Map();
  const player = {
    press(pitch) {
      if (!isShown()) return;
      // Enter should now search, and not press whichever button was used last.
      if (!byId('piano').contains(document.activeElement)) panel.focus({ preventScroll: true });
      sounding.get(pitch)?.();
      sounding.set(pitch, strike(pitch));
      piano.light(pitch, true);
      take.press(pitch);
      played.append(html('span', {}, withSigns(noteName(pitch))));
      played.scrollTop = played.scrollHeight;
    },
    release(pitch) {
      if (!sounding.has(pitch)) return;
      sounding.get(pitch)();
      sounding.delete(pitch);
      piano.light(pitch, false);
      take.release(pitch);
    },
  };
  const piano = new Piano(byId('piano'), player);

  const keepNotes = (n) => {
    take.notes.splice(n);
    [...played.children].slice(n).forEach((name) => name.remove());
  };
  const searchTake = () => {
    const file = midiFile(take.notes);
    const label = 'What you played';
    if (take.notes.length > 0) search(useRhythm.checked ? { label, body: () => file } : typedQuestion(take.names(), label));
  };
  const commands = [
    { id: 'octave-down', code: 'KeyZ', run: () => piano.shiftOctave(-1) },
    { id: 'octave-up', code: 'KeyX', run: () => piano.shiftOctave(1) },
    { id: 'undo-note', code: 'Backspace', run: () => keepNotes(-1) },
    { id: 'clear-notes', code: 'Delete', run: () => keepNotes(0) },
    { id: 'search-played', code: 'Enter', run: searchTake },
  ];
  for (const { id, run } of commands) byId(id).addEventListener('click', run);

  addEventListener('keydown', (event) => {
    if (!isShown() || isMeantForAnother(event)) return;
    const command = commands.find(({ code }) => code === event.code);
    command?.run();
    if (command || piano.playKey(event)) event.preventDefault();
  });
  byId('connect-midi').addEventListener('click', () => connectMIDI(player, (words) => {
    byId('midi-status').textContent = words;
  }));
}

function isMeantForAnother({ target, code, ctrlKey, metaKey, altKey }) {
  const pressesIt = code === 'Enter' && target.matches('a, summary, .button');
  return ctrlKey || metaKey || altKey || pressesIt || target.matches('input[type=text]');
}
