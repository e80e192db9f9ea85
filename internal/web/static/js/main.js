// Shows the view that the address asks for. Each module wires up its own controls as it loads.

import './ask.js';
import { showBrowse } from './browse.js';
import { byId } from './dom.js';
import { showGroups } from './groups.js';
import { showPhone } from './phone.js';
import { manner, stopPlaying } from './player.js';
import { currentRoute } from './router.js';
import { showScore } from './score.js';
import { showSearch } from './search.js';

const views = { search: showSearch, browse: showBrowse, groups: showGroups, score: showScore, phone: showPhone };
const titles = { search: '', browse: 'Browse', groups: 'Versions', score: 'Score', music: 'Add music', phone: 'Use a phone' };
let shownView;

async function show() {
  const { view, params } = currentRoute();
  const isNew = !history.state?.seen; // on Back and Forward the browser restores the scrolling
  history.replaceState({ seen: true }, '');
  const name = Object.hasOwn(titles, view) ? view : 'search';
  const hasMoved = shownView !== undefined && shownView !== name;
  shownView = name;
  stopPlaying();
  Object.assign(manner, { speed: 1, semitones: 0 });
  for (const other of Object.keys(titles)) byId(`${other}-view`).hidden = other !== name;
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.dataset.view === name ? 'page' : null;
    if (link.dataset.view === name) link.href = location.hash || '#search'; // each link leads back to where its view was left
  }
  if (hasMoved && isNew) scrollTo({ top: 0, behavior: 'instant' });
  document.title = titles[name] ? `${titles[name]} – melodyfind` : 'melodyfind';
  await views[name]?.(params, isNew);
  if (hasMoved) byId(`${name}-view`).querySelector('h1')?.focus({ preventScroll: true });
}

addEventListener('keydown', ({ key }) => key === 'Escape' && stopPlaying());
addEventListener('popstate', show);
show();
