// Finds scores by their titles, text and lyrics.

import * as api from './api.js';
import { byId, html, onChoose } from './dom.js';
import { problemNotice } from './problems.js';
import { link, openFile, scoreLink } from './router.js';
import { count, shortPath } from './words.js';

const pageSize = 100;
const typingPause = 150; // milliseconds

const [field, listing, status] = ['title-filter', 'listing', 'listing-status'].map(byId);
const nextSignal = api.latestOnly();
let listed = { filter: '', top: pageSize };
let timer;

export function showBrowse(params) {
  field.value = params.get('filter') ?? '';
  list(field.value, field.value === listed.filter ? listed.top : pageSize);
}

onChoose('open-file', ([file]) => openFile(file));
field.addEventListener('input', () => {
  history.replaceState(history.state, '', link('browse', { filter: field.value }));
  clearTimeout(timer);
  timer = setTimeout(() => list(field.value, pageSize), typingPause);
});

async function list(filter, top) {
  const signal = nextSignal();
  listed = { filter, top };
  try {
    const { scores } = await api.call('scores', { filter, top: top + 1, details: true }, { signal });
    const hasMore = scores.length > top;
    listing.replaceChildren(html('ul', { class: 'card' }, scores.slice(0, top).map((score) => row(score, filter))));
    const listMore = () => list(filter, top + pageSize).then(() => listing.querySelectorAll('a')[top]?.focus());
    if (hasMore) listing.append(html('button', { class: 'button', onclick: listMore }, 'Show more'));
    status.textContent = scores.length === 0 ? 'No score holds those words.' : `${hasMore ? 'The first ' : ''}${count(Math.min(top, scores.length), 'score')}`;
  } catch (problem) {
    if (signal.aborted) return;
    listing.replaceChildren(problemNotice(problem, { retry: () => list(filter, top) }));
    status.textContent = '';
  }
}

function row({ path, title, quote }, words) {
  return html('li', {}, html('a', { href: quote ? link('score', { path, words }) : scoreLink(path), title: path },
    html('bdi', {}, title), html('bdi', { class: 'small' }, shortPath(path)), quote && html('q', {}, html('bdi', {}, quote))));
}
