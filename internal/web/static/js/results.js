// Lays out the answer to a search: what was heard, any advice, and the matches.

import { html } from './dom.js';
import { heardCard } from './heard.js';
import { matchCard } from './match.js';
import { notice, problemNotice } from './problems.js';

const leastShown = 3; // however unlikely: the tune is often among them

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
