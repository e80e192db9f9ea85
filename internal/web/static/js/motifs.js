// The motifs of a score, to hear and to search for.

import { html, icon } from './dom.js';
import { midiFile, notesDownload, passageDownload } from './download.js';
import { picture } from './picture.js';
import { notesPiece, play, playButton } from './player.js';
import { search } from './search.js';
import { staff } from './staff.js';
import { extent, notesOf, oneAtATime } from './timeline.js';
import { count, opening } from './words.js';

const placesAtFirst = 8;
const maxNotesDrawn = 200;

export function motifList(score, motifs, staves, roll) {
  const marks = motifs.flatMap(({ occurrences }, i) => occurrences.map((place) => {
    const notes = notesOf(score, place);
    return { number: i + 1, place, notes, ...extent(notes) };
  }));
  const list = html('ol');
  const showAll = html('button', { class: 'button quiet show-all', hidden: '', onclick: () => select(0) }, 'Show all motifs');
  const select = (number) => {
    [...list.children].forEach((card, i) => card.classList.toggle('selected', i + 1 === number));
    showAll.hidden = number === 0;
    if (number > 0) roll.colourBy('motifs');
    roll.markMotifs(marks.filter((mark) => number === 0 || mark.number === number), playMark);
  };
  const playMark = (mark) => {
    select(mark.number);
    play(notesPiece(mark.notes), roll.showTime);
  };
  list.append(...motifs.map((motif, i) =>
    motifCard(score, motif, staves[i], marks.filter(({ number }) => number === i + 1), { roll, select })));
  select(0);
  return html('div', { class: 'motifs' }, showAll, list);
}

function motifCard(score, motif, written, marks, { roll, select }) {
  const [{ number, place, notes }] = marks;
  const name = `motif ${number}`;
  const views = [picture(opening(motif.names), { notes: oneAtATime(notes.slice(0, maxNotesDrawn)) }), written && staff(`On a staff: ${opening(motif.names)}`, written, notes), roll];
  const showTime = (time) => views.forEach((view) => view?.showTime(time));
  const searchForIt = () => search({ label: `Motif ${number} of ${score.title}`, body: () => midiFile(oneAtATime(notes)) });
  const kind = motif.kind === 'melodic' ? '' : ` (${motif.kind})`;
  return html('li', { class: 'card motif', '--colour': `var(--motif-${number})` },
    html('h3', {}, html('span', { class: 'number' }, String(number)), `${count(motif.notes, 'note')}, ${marks.length === 2 ? 'twice' : count(marks.length, 'time')}${kind}`),
    playButton(views[0].element, () => notesPiece(notes), showTime, { class: 'play', 'aria-label': `Play ${name}`, onclick: () => select(number) }),
    views[1]?.element ?? html('p', { class: 'small names' }, opening(motif.names)),
    placeList(marks, (mark) => placeButton(mark, roll, select)),
    html('div', { class: 'row' },
      html('button', { class: 'button search', 'aria-label': `Search for it: ${name}`, onclick: searchForIt }, icon('search'), 'Search for it'),
      place.voice ? notesDownload(name, oneAtATime(notes), `motif-${number}.mid`) : passageDownload(name, score.source, place)));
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

// relationOf returns a short sign and the words for how an occurrence differs from the first.
function relationOf({ relation, semitones }) {
  if (relation === 'exact') return ['', ''];
  if (relation === 'same shape') return ['≈', 'the same shape with other intervals'];
  if (relation === 'restated') return ['≈', 'restated in the same shape'];
  if (relation !== 'transposed') return [relation, relation];
  return [`${semitones > 0 ? '↑' : '↓'}${Math.abs(semitones)}`, `${count(Math.abs(semitones), 'semitone')} ${semitones > 0 ? 'higher' : 'lower'}`];
}

function placeButton(mark, roll, select) {
  const { bar, part, voice, run } = mark.place;
  const [sign, words] = relationOf(mark.place);
  const description = [`bar ${bar}`, part, voice?.name, words, run?.description].filter(Boolean).join(', ');
  return playButton(`bar ${bar}`, () => notesPiece(mark.notes), roll.showTime, {
    class: 'play', title: description, 'aria-label': `Play ${description}`, 'data-sign': sign || null, onclick: () => select(mark.number),
  });
}
