// Lays out the answer to a search: the verdict, the matches, and what was heard.

import { html } from './dom.js';
import { heardCard } from './heard.js';
import { matchCard } from './match.js';
import { notice } from './problems.js';
import { count } from './words.js';

// results returns an element, and a sentence that sums it up.
export function results(question, { matches, heard }, options) {
  const { shown, doubt } = judge(matches, heard, options);
  const tucked = matches.slice(shown);
  const list = (some, first) => html('ol', { class: 'matches', start: first + 1 }, some.map((match) => matchCard(match, heard)));
  const view = html('div', { class: 'results' },
    heard.notes.length > 0 && heardCard(question, heard),
    doubt ? notice(...doubt) : html('h2', { class: 'unseen' }, 'Matches'),
    shown > 0 && list(matches.slice(0, shown), 0),
    tucked.length > 0 &&
      html('details', { class: 'weak-matches' }, html('summary', {}, count(tucked.length, 'weak match', 'weak matches')), list(tucked, shown)));
  const summary = doubt ? doubt.join('. ') : `${count(shown, 'match', 'matches')}. First is ${matches[0].title}, a ${matches[0].confidence} match.`;
  return { view, summary };
}

// judge says how many matches to show unfolded, and gives a title and advice if none is any good.
function judge(matches, heard, options) {
  const good = matches.findLastIndex(({ confidence }) => confidence !== 'weak') + 1;
  const areExact = options.exact || heard.kind === 'contour';
  if (good > 0) return { shown: areExact ? matches.length : good };

  const fitting = areExact ? matches.length : matches.findIndex(({ isomorphic, score }) => !isomorphic || score < 0.92);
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
