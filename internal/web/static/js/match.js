// One result: a match, with the query drawn over where it was found, or a relative under "More like this".

import * as api from './api.js';
import { html, icon } from './dom.js';
import { passageDownload, pickedDownload } from './download.js';
import { picture } from './picture.js';
import { notesPiece, playButton } from './player.js';
import { scoreLink } from './router.js';
import { staff } from './staff.js';
import { notesOf } from './timeline.js';
import { clock, count, likelihood, opening, shortPath } from './words.js';

const maxOtherPlaces = 4;
const maxSharedPlaces = 3;

const confidenceWords = {
  strong: ['Strong match', 'Almost surely the tune'],
  possible: ['Possible match', 'It may well be the tune: worth a listen'],
  weak: ['Long shot', 'Probably not the tune, but among the nearest'],
};

export function matchCard(match, heard) {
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
