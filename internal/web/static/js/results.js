// Lays out the answer to a search: what was heard, any advice, and the matches. Before the first search, a welcome stands there.

import { html, icon } from './dom.js';
import { notesDownload } from './download.js';
import { isScore } from './files.js';
import { matchCard } from './match.js';
import { picture } from './picture.js';
import { notesPiece, playButton, recordingPiece } from './player.js';
import { notice, problemNotice } from './problems.js';
import { openFile } from './router.js';
import { extent } from './timeline.js';
import { count, noteName, opening, sentence } from './words.js';

const leastShown = 3; // however unlikely: the tune is often among them
const maxSecondsDrawn = 30;

// results returns an element, and a sentence that sums it up. askFrom gives the answer after some number of matches.
export function results(question, answer, options, askFrom) {
  const { matches, heard } = answer;
  const areExact = options.exact || heard.kind === 'contour';
  const shown = areExact ? matches.length : Math.max(leastShown, matches.findLastIndex(({ confidence }) => confidence !== 'weak') + 1);
  const list = html('ol', { class: 'matches' });
  const add = (match) => list.appendChild(matchCard(match, heard));
  matches.slice(0, shown).forEach(add);
  const advice = adviceOn(answer, options);
  const view = html('div', { class: 'results' },
    heard.notes.length > 0 && heardCard(question, answer),
    advice ? notice(...advice) : html('h2', { class: 'unseen' }, 'Matches'),
    matches.length > 0 && list,
    (answer.more || shown < matches.length) && moreButton(answer, shown, askFrom, add));
  const first = matches.length > 0 ? [`First is ${matches[0].title}, a ${matches[0].confidence} match.`] : [];
  return { view, summary: [...advice ?? [], ...first].join(' ') };
}

// heardCard draws the stretch that starts with the melody. Where there were chords, they lie behind it.
function heardCard({ label, recording, file }, { heard, notation, doubts = [] }) {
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

// moreButton first shows the rest of the answer, and then asks for more.
function moreButton(first, shown, askFrom, add) {
  let [inHand, asked] = [shown < first.matches.length && { ...first, matches: first.matches.slice(shown) }, shown];
  const seen = new Set(first.matches.slice(0, shown).map(({ path }) => path)); // a deeper search may rank a little differently
  const button = html('button', { class: 'button', onclick: showMore }, 'More results');
  const place = html('div', { class: 'more' }, button);
  async function showMore() {
    place.replaceChildren(html('p', { class: 'waiting' }, 'Searching…'));
    try {
      const { matches, more } = inHand || await askFrom(asked);
      [inHand, asked] = [false, asked + matches.length];
      const cards = matches.filter(({ path }) => !seen.has(path) && seen.add(path)).map(add);
      place.replaceChildren(more ? button : '');
      cards[0]?.querySelector('a').focus({ preventScroll: true });
    } catch (problem) {
      place.replaceChildren(problemNotice(problem, { retry: showMore }));
    }
  }
  return place;
}

// adviceOn gives a title and what to try, unless the answer speaks for itself.
function adviceOn({ matches: [best], heard, more_would_help: moreWouldHelp }, options) {
  const otherwise = Object.keys(options).length > 0
    ? 'The search is narrowed. Try it without those limits.'
    : 'Try another part of the tune, such as its chorus. It may also be missing from this collection.';
  if (!best) return ['Nothing comes near', otherwise];
  if (moreWouldHelp) {
    const goOn = heard.trace ? 'Hum on' : 'Give more of it';
    return [`${goOn} to be sure`, 'So short a passage fits many tunes. These are the best guesses, and a longer one would tell them apart.'];
  }
  return best.confidence === 'weak' ? ['These are only the nearest', otherwise] : undefined;
}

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
