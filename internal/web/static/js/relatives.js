// "More like this": the scores that share a score's music.

import * as api from './api.js';
import { html } from './dom.js';
import { source } from './match.js';
import { notesPiece, playButton } from './player.js';
import { scoreLink } from './router.js';
import { notesOf } from './timeline.js';

const maxPlaces = 3;

export async function loadRelatives(place, score, roll, signal) {
  const { matches } = await api.similar(score.source, signal).catch((problem) => (problem.code === 'too-short' ? { matches: [] } : Promise.reject(problem)));
  const rows = matches.filter(({ confidence }) => confidence !== 'weak').map((relative) => row(relative, score, roll));
  place.replaceChildren(rows.length > 0 ? html('ol', { class: 'card' }, rows) : html('p', {}, 'No other score here shares more with it than chance would give.'));
}

const percent = (share) => `${Math.round(share * 100)}%`;

function row(relative, score, roll) {
  const { path, title, relation, confidence, occurrences } = relative;
  const places = occurrences.slice(0, maxPlaces).map((there, i) => {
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
