// Lays out what was found: for a search what was heard, any advice and the matches, and for a score its relatives.
// Before the first search, a welcome stands there.

import * as api from './api.js';
import { html, icon } from './dom.js';
import { notesDownload, passageDownload, pickedDownload } from './download.js';
import { isScore, withPaths } from './files.js';
import { addMusic } from './music.js';
import { picture } from './picture.js';
import { notesPiece, playButton, recordingPiece } from './player.js';
import { notice, problemNotice } from './problems.js';
import { openFile, scoreLink } from './router.js';
import { staff } from './staff.js';
import { extent, notesOf } from './timeline.js';
import { clock, count, likelihood, noteName, opening, sentence, shortPath } from './words.js';

const leastShown = 3; // however unlikely: the tune is often among them
const maxSecondsDrawn = 30;
const maxOtherPlaces = 4;
const maxSharedPlaces = 3;

const confidenceWords = {
  strong: ['Strong match', 'Almost surely the tune'],
  possible: ['Possible match', 'It may well be the tune: worth a listen'],
  weak: ['Long shot', 'Probably not the tune, but among the nearest'],
};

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
        file && isScore(file.name) && html('button', { class: 'button add if-may-add', onclick: () => addMusic(withPaths([file])) }, 'Add to my music'),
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

function matchCard(match, heard) {
  const { title, path, detail, versions = [], occurrences: [best, ...others] } = match;
  const hasQuery = heard.kind !== 'contour';
  const roll = picture(`The passage from bar ${best.bar}${hasQuery ? ', with yours drawn over it' : ''}`, detail);
  const written = detail.staff && staff(`The passage on a staff: ${opening(detail.staff.names)}`, detail.staff, detail.notes);
  const showTime = (time) => [roll.showTime(time), written?.showTime(time)];
  const opened = scoreLink(path, best, detail.midi && detail.notes);
  return html('li', { class: 'card match' },
    html('div', { class: 'heading' }, html('h3', {}, html('a', { href: opened }, title)), confidenceTag(match)),
    html('p', { class: 'small' }, html('bdi', {}, best.part), ` · bar ${best.bar} · ${clock(best.start)}`, otherPlaces(path, best, others), source(match)),
    roll.element,
    written?.element ?? html('p', { class: 'small no-staff' }, `There is no staff, as ${detail.no_staff}.`),
    best.words && !detail.staff?.syllables && html('p', { class: 'words' }, html('q', {}, html('bdi', {}, best.words))),
    html('div', { class: 'row' },
      playButton('Play', () => notesPiece(detail.notes), showTime, { 'aria-label': `Play the passage of ${title}` }),
      html('a', { class: 'button open', href: opened }, icon('score'), 'Score and motifs'),
      detail.midi ? pickedDownload(title, best, detail.midi) : passageDownload(`the passage of ${title}`, { path }, best),
      hasQuery && html('span', { class: 'legend small', 'aria-hidden': 'true' }, html('i', { class: 'tune' }), 'tune', html('i', { class: 'you' }), 'you')),
    versions.length > 0 &&
      html('details', { class: 'versions' }, html('summary', {}, count(versions.length, 'other version')), html('ul', {}, versions.map(versionRow))));
}

function confidenceTag({ confidence, chance }) {
  const [verdict, meaning] = confidenceWords[confidence];
  return html('span', { class: `tag ${confidence}`, title: meaning }, verdict, html('span', {}, likelihood(chance)));
}

function versionRow(match) {
  const { title, path, occurrences: [best] } = match;
  return html('li', {},
    html('a', { href: scoreLink(path, best) }, html('bdi', {}, title)),
    html('span', { class: 'small' }, source(match), ` · bar ${best.bar}`));
}

function otherPlaces(path, best, others) {
  const seen = new Set([best.bar]);
  const inOtherBars = others.filter(({ bar }) => !seen.has(bar) && seen.add(bar));
  const links = inOtherBars.slice(0, maxOtherPlaces).sort((a, b) => a.start - b.start)
    .map((place, i) => [i > 0 && ', ', html('a', { href: scoreLink(path, place), 'aria-label': `bar ${place.bar}` }, String(place.bar))]);
  return links.length > 0 && [links.length > 1 ? ' · also bars ' : ' · also bar ', links, inOtherBars.length > links.length && ' and more'];
}

function source({ path, copies }) {
  return html('span', { class: 'source', title: [path, ...copies].join('\n') },
    html('bdi', {}, shortPath(path)), copies.length > 0 && ` and ${count(copies.length, 'copy', 'copies')}`);
}

export async function loadRelatives(place, score, roll, signal) {
  const { matches } = await api.ofScore('similar', score.source, {}, { signal })
    .catch((problem) => (problem.code === 'too-short' ? { matches: [] } : Promise.reject(problem)));
  const rows = matches.filter(({ confidence }) => confidence !== 'weak').map((relative) => relativeRow(relative, score, roll));
  place.replaceChildren(rows.length > 0 ? html('ol', { class: 'card' }, rows) : html('p', {}, 'No other score here shares more with it than chance would give.'));
}

const percent = (share) => `${Math.round(share * 100)}%`;

function relativeRow(relative, score, roll) {
  const { path, title, relation, confidence, occurrences } = relative;
  const places = occurrences.slice(0, maxSharedPlaces).map((there, i) => {
    const here = relative.query_occurrences[i];
    return [
      playButton(`bar ${here.bar} here`, () => notesPiece(notesOf(score, here)), roll.showTime, { class: 'play' }),
      html('a', { class: 'small', href: scoreLink(path, there) }, `is bar ${there.bar} there`),
    ];
  });
  return html('li', {},
    html('div', { class: 'row spread' },
      html('h3', {}, html('a', { href: scoreLink(path) }, relative.known_as ?? title)),
      html('p', { class: `tag ${confidence}` }, confidence === 'strong' ? relation : `${relation}, perhaps`)),
    html('p', { class: 'small' }, source(relative), ` · has ${percent(relative.shared)} of this melody, which is ${percent(relative.shared_of_match)} of its own`),
    html('div', { class: 'places' }, places));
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
