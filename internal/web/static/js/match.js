// One result: where the tune was found, with the query drawn over it.

import { passageAddress } from './api.js';
import { html, icon } from './dom.js';
import { picture } from './picture.js';
import { notesPiece, playButton } from './player.js';
import { scoreLink } from './router.js';
import { clock, count, shortPath } from './words.js';

const maxOtherPlaces = 4;

const confidenceWords = {
  strong: ['Strong match', 'Almost surely the tune'],
  possible: ['Possible match', 'Better than chance: worth a listen'],
  weak: ['Weak match', 'No nearer than some tune would be by chance'],
};

export function matchCard(match, heard) {
  const { title, path, confidence, detail, occurrences: [best, ...others] } = match;
  const [verdict, meaning] = confidenceWords[confidence];
  const hasQuery = heard.kind !== 'contour';
  const { element, showTime } = picture(`The passage from bar ${best.bar}${hasQuery ? ', with your melody drawn over it' : ''}`, detail);
  return html('li', { class: 'card match' },
    html('div', { class: 'heading' },
      html('h3', {}, html('a', { href: scoreLink(path, best) }, title)),
      html('span', { class: `tag ${confidence}`, title: meaning }, verdict)),
    html('p', { class: 'small' }, html('bdi', {}, best.part), ` · bar ${best.bar} · ${clock(best.start)}`, otherPlaces(path, best, others), source(match)),
    element,
    html('div', { class: 'row' },
      playButton('Play', () => notesPiece(detail.notes), showTime, { 'aria-label': `Play the passage of ${title}` }),
      html('a', { class: 'button open', href: scoreLink(path, best) }, icon('score'), 'Score and motifs'),
      downloadLink(path, best, `the passage of ${title}`),
      hasQuery && html('span', { class: 'legend small', 'aria-hidden': 'true' }, html('i', { class: 'tune' }), 'tune', html('i', { class: 'you' }), 'you')));
}

export function downloadLink(path, passage, what) {
  return html('a', { class: 'button quiet', href: passageAddress(path, passage), download: '', 'aria-label': `Download ${what} as MIDI` },
    icon('download'), 'MIDI');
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
