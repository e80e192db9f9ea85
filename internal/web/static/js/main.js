// Wires the page together, and shows the view that the address asks for.

import { setUpFile } from './ask-file.js';
import { setUpHum } from './ask-hum.js';
import { setUpPlay } from './ask-play.js';
import { setUpType } from './ask-type.js';
import { setUpBrowse, showBrowse } from './browse.js';
import { byId } from './dom.js';
import { setUpFormats } from './formats.js';
import { setUpGroups, showGroups } from './groups.js';
import { setUpMusic, showMusic } from './music.js';
import { setUpPhone, showPhone } from './phone.js';
import { manner, stopPlaying } from './player.js';
import { onRoute } from './router.js';
import { setUpScore, showScore } from './score.js';
import { setUpOptions, showSearch } from './search.js';
import { setUpTabs } from './tabs.js';

const views = { search: showSearch, browse: showBrowse, groups: showGroups, score: showScore, music: showMusic, phone: showPhone };
let shownView;

async function show({ view, params }, isNew) {
  const name = Object.hasOwn(views, view) ? view : 'search';
  const hasMoved = shownView !== undefined && shownView !== name;
  shownView = name;
  stopPlaying();
  Object.assign(manner, { speed: 1, semitones: 0 });
  for (const other of Object.keys(views)) byId(`${other}-view`).hidden = other !== name;
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.dataset.view === name ? 'page' : null;
    if (link.dataset.view === name) link.href = location.hash || '#search'; // each link leads back to where its view was left
  }
  if (hasMoved && isNew) scrollTo({ top: 0, behavior: 'instant' });
  await views[name](params, isNew);
  if (hasMoved) byId(`${name}-view`).querySelector('h1')?.focus({ preventScroll: true });
}

setUpTabs(document.querySelector('[role=tablist]'));
setUpHum();
setUpPlay();
setUpType();
setUpFile();
setUpOptions();
setUpBrowse();
setUpGroups();
setUpMusic();
setUpPhone();
setUpScore();
setUpFormats();
addEventListener('keydown', ({ key }) => key === 'Escape' && stopPlaying());
onRoute(show);
