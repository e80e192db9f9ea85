// Finds scores by their titles, text and lyrics.

import * as api from './api.js';
import { byId, html, onChoose } from './dom.js';
import { openFile } from './opened.js';
import { problemNotice } from './problems.js';
import { link, scoreLink } from './router.js';
import { count, shortPath } from './words.js';

const pageSize = 100;
const typingPause = 150; // milliseconds

const nextSignal = api.latestOnly();
let listed = { filter: '', top: pageSize };

export function showBrowse(params) {
  const filter = params.get('filter') ?? '';
  byId('title-filter').value = filter;
  document.title = 'Browse – melodyfind';
  list(filter, filter === listed.filter ? listed.top : pageSize);
}

export function setUpBrowse() {
  const field = byId('title-filter');
  let timer;
  onChoose('open-file', ([file]) => openFile(file));
  field.addEventListener('input', () => {
    history.replaceState(history.state, '', link('browse', { filter: field.value }));
    clearTimeout(timer);
    timer = setTimeout(() => list(field.value, pageSize), typingPause);
  });
}

async function list(filter, top) {
  const [listing, status, signal] = [byId('listing'), byId('listing-status'), nextSignal()];
  listed = { filter, top };
  try {
    const { scores } = await api.scores(filter, top + 1, signal);
    const hasMore = scores.length > top;
    listing.replaceChildren(html('ul', { class: 'card' }, scores.slice(0, top).map((score) => row(score, filter))));
    if (hasMore) listing.append(html('button', { class: 'button', onclick: () => listMore(filter, top) }, 'Show more'));
    status.textContent = scores.length === 0 ? 'No score holds those words.' : `${hasMore ? 'The first ' : ''}${count(Math.min(top, scores.length), 'score')}`;
  } catch (problem) {
    if (signal.aborted) return;
    listing.replaceChildren(problemNotice(problem, { retry: () => list(filter, top) }));
    status.textContent = '';
  }
}

async function listMore(filter, shown) {
  await list(filter, shown + pageSize);
  byId('listing').querySelectorAll('a')[shown]?.focus();
}

function row({ path, title, quote }, words) {
  return html('li', {}, html('a', { href: quote ? link('score', { path, words }) : scoreLink(path), title: path },
    html('bdi', {}, title), html('bdi', { class: 'small' }, shortPath(path)), quote && html('q', {}, html('bdi', {}, quote))));
}
