// Lays out the answer to a search: the verdict, the matches, and what was heard.

import { html } from './dom.js';
import { heardCard } from './heard.js';
import { matchCard } from './match.js';
import { notice, problemNotice } from './problems.js';
import { count } from './words.js';

// results returns an element, and a sentence that sums it up. askFrom gives the answer after some number of matches.
export function results(question, answer, options, askFrom) {
  const { matches, heard } = answer;
  const { shown, doubt } = judge(matches, heard, options);
  const list = (some, first) => html('ol', { class: 'matches', start: first + 1 }, some.map((match) => matchCard(match, heard)));
  const [good, weak] = [list(matches.slice(0, shown), 0), list(matches.slice(shown), shown)];
  const weakCount = html('summary', {}, count(weak.children.length, 'weak match', 'weak matches'));
  const tucked = html('details', { class: 'weak-matches', hidden: shown === matches.length && '' }, weakCount, weak);
  const view = html('div', { class: 'results' },
    heard.notes.length > 0 && heardCard(question, answer),
    doubt ? notice(...doubt) : html('h2', { class: 'unseen' }, 'Matches'),
    shown > 0 && good,
    tucked);
  const add = (match) => {
    const isWeak = !tucked.hidden || (match.confidence === 'weak' && !doubt && !areExact(heard, options));
    const card = (isWeak ? weak : good).appendChild(matchCard(match, heard));
    if (isWeak) Object.assign(tucked, { hidden: false, open: true });
    weakCount.textContent = count(weak.children.length, 'weak match', 'weak matches');
    return card;
  };
  if (answer.more) (tucked.hidden ? view : tucked).append(moreButton(matches, askFrom, add));
  const summary = doubt ? doubt.join('. ') : `${count(shown, 'match', 'matches')}. First is ${matches[0].title}, a ${matches[0].confidence} match.`;
  return { view, summary };
}

function moreButton(first, askFrom, add) {
  const seen = new Set(first.map(({ path }) => path)); // a deeper search may rank a little differently
  let asked = first.length;
  const button = html('button', { class: 'button', onclick: showMore }, 'More results');
  const place = html('div', { class: 'more' }, button);
  async function showMore() {
    place.replaceChildren(html('p', { class: 'waiting' }, 'Searching…'));
    try {
      const { matches, more } = await askFrom(asked);
      asked += matches.length;
      const cards = matches.filter(({ path }) => !seen.has(path) && seen.add(path)).map(add);
      place.replaceChildren(more ? button : '');
      cards[0]?.querySelector('a').focus({ preventScroll: true });
    } catch (problem) {
      place.replaceChildren(problemNotice(problem, { retry: showMore }));
    }
  }
  return place;
}

const areExact = (heard, options) => options.exact || heard.kind === 'contour';

// judge says how many matches to show unfolded, and gives a title and advice if none is any good.
function judge(matches, heard, options) {
  const good = matches.findLastIndex(({ confidence }) => confidence !== 'weak') + 1;
  if (good > 0) return { shown: areExact(heard, options) ? matches.length : good };

  const fitting = areExact(heard, options) ? matches.length : matches.findIndex(({ isomorphic, score }) => !isomorphic || score < 0.92);
  if (fitting !== 0 && matches.length > 0) {
    return {
      shown: fitting < 0 ? matches.length : fitting,
      doubt: ['Too few notes to be sure', 'This shape is found below, but many tunes could have it by chance. A longer phrase will tell them apart.'],
    };
  }
  const advice = Object.keys(options).length > 0
    ? 'The search is narrowed. Try it without those limits.'
    : 'Try a longer or a different part of the tune. It may also be missing from this collection.';
  return { shown: 0, doubt: ['No good match', advice] };
}
