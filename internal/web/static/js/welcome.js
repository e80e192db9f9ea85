// What stands in place of results before the first search.

import { html } from './dom.js';
import { picture } from './picture.js';

// The opening of Greensleeves, as pitches and lengths in eighth notes.
const phrase = [[69, 1], [72, 2], [74, 1], [76, 1.5], [77, 0.5], [76, 1], [74, 2], [71, 1], [67, 1.5], [69, 0.5], [71, 1], [72, 2], [69, 1]];

function illustration() {
  let time = 0;
  const notes = phrase.map(([pitch, length]) => ({ pitch, start: time, end: (time += length) }));
  const trace = [];
  for (let at = 0, voice = notes[0].pitch - 1; at < time; at += 0.04) {
    voice += (notes.findLast(({ start }) => start <= at + 0.1).pitch - voice) / 4;
    trace.push([at, voice + 0.2 * Math.sin(at * 9)]);
  }
  return picture('A wavering voice drawn over the notes of a tune', { notes, trace }).element;
}

export function welcome() {
  return html('section', { class: 'welcome', 'aria-label': 'How it works' },
    illustration(),
    html('h2', {}, 'It goes by the shape of the melody'),
    html('ul', {},
      html('li', {}, 'You need not sing in tune, or start at the start.'),
      html('li', {}, 'A clear “da da da” works well, and so does a piano or guitar.'),
      html('li', {}, 'A recording of a band can work too, best where the tune stands out.'),
      html('li', {}, 'Open any result to see and hear what repeats in it.')),
    html('p', { class: 'card invitation' },
      html('span', {}, html('strong', {}, 'Have MIDI, ABC, MusicXML or MuseScore files? '), 'Drop them here, and they are searched too.'),
      html('a', { class: 'button primary', href: '#music' }, 'Add your music')));
}
