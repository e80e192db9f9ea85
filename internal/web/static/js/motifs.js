// The motifs of a score, to hear and to search for.

import { passageFile } from './api.js';
import { html, icon } from './dom.js';
import { downloadLink } from './match.js';
import { picture } from './picture.js';
import { notesPiece, play, playButton } from './player.js';
import { search } from './search.js';
import { extent, notesOf } from './timeline.js';
import { count, opening } from './words.js';

const placesAtFirst = 8;
const maxNotesDrawn = 200;

export function motifList(score, motifs, roll) {
  const marks = motifs.flatMap(({ occurrences }, i) => occurrences.map((place) => {
    const notes = notesOf(score, place);
    return { number: i + 1, place, notes, ...extent(notes) };
  }));
  const list = html('ol');
  const showAll = html('button', { class: 'button quiet show-all', hidden: '', onclick: () => select(0) }, 'Show all motifs');
  const select = (number) => {
    [...list.children].forEach((card, i) => card.classList.toggle('selected', i + 1 === number));
    showAll.hidden = number === 0;
    roll.markMotifs(marks.filter((mark) => number === 0 || mark.number === number), hear);
  };
  const hear = (mark) => {
    select(mark.number);
    play(notesPiece(mark.notes), (time) => roll.showTime(time));
  };
  list.append(...motifs.map((motif, i) =>
    motifCard(score, motif, marks.filter(({ number }) => number === i + 1), { roll, select })));
  select(0);
  return html('div', {}, showAll, list);
}

function motifCard(score, motif, marks, { roll, select }) {
  const [{ number, place, notes }] = marks;
  const name = `motif ${number}`;
  const { element, showTime } = picture(opening(motif.names), { notes: notes.slice(0, maxNotesDrawn) });
  const showTimeInBoth = (time) => [showTime(time), roll.showTime(time)];
  const searchForIt = () => search({ label: `Motif ${number} of ${score.title}`, body: () => passageFile(score.path, place) });
  const kind = motif.kind === 'melodic' ? '' : ` (${motif.kind})`;
  return html('li', { class: `card motif colour-${number}` },
    html('h3', {}, html('span', { class: 'number' }, String(number)), `${count(motif.notes, 'note')}, ${marks.length === 2 ? 'twice' : count(marks.length, 'time')}${kind}`),
    playButton(element, () => notesPiece(notes), showTimeInBoth, { class: 'play', 'aria-label': `Play ${name}`, onclick: () => select(number) }),
    html('p', { class: 'small names' }, opening(motif.names)),
    placeList(marks, (mark) => placeButton(mark, roll, select)),
    html('div', { class: 'row' },
      html('button', { class: 'button search', 'aria-label': `Search for it: ${name}`, onclick: searchForIt }, icon('search'), 'Search for it'),
      downloadLink(score.path, place, name)));
}

function placeList(marks, buttonFor) {
  const list = html('div', { class: 'places' }, marks.slice(0, placesAtFirst).map(buttonFor));
  const showRest = ({ target }) => {
    target.replaceWith(...marks.slice(placesAtFirst).map(buttonFor));
    list.children[placesAtFirst].focus();
  };
  if (marks.length > placesAtFirst) list.append(html('button', { onclick: showRest }, `${marks.length - placesAtFirst} more`));
  return list;
}

function placeButton(mark, roll, select) {
  const { bar, part, relation, semitones, run } = mark.place;
  const [sign, words] = {
    exact: ['', ''],
    transposed: [`${semitones > 0 ? '↑' : '↓'}${Math.abs(semitones)}`, `${count(Math.abs(semitones), 'semitone')} ${semitones > 0 ? 'higher' : 'lower'}`],
    'same shape': ['≈', 'the same shape with other intervals'],
  }[relation];
  const description = [`bar ${bar}`, part, words, run?.description].filter(Boolean).join(', ');
  return playButton(`bar ${bar}`, () => notesPiece(mark.notes), (time) => roll.showTime(time), {
    class: 'play', title: description, 'aria-label': `Play ${description}`, 'data-sign': sign || null, onclick: () => select(mark.number),
  });
}
