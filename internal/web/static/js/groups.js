// The families of versions in the collection, whose members can be heard in turn.

import * as api from './api.js';
import { announce, byId, html, icon } from './dom.js';
import { notesPiece, playButton } from './player.js';
import { fillIn } from './problems.js';
import { link, scoreLink } from './router.js';
import { clock, count, likelihood, shortPath } from './words.js';

const groupsAtOnce = 40;
const membersAtOnce = 8;
const turnSeconds = 8;
const pauseSeconds = 0.7;

const nextSignal = api.latestOnly();
let found = { groups: [] };

// The search goes on while another view is shown, as it can take minutes. Back returns to the list as it was left.
export function showGroups(params, isNew) {
  const copies = params.has('copies');
  byId('groups-copies').checked = copies;
  if (found.copies !== copies || (isNew && !found.isWaiting)) find(copies);
}

byId('groups-copies').addEventListener('change', ({ target: { checked } }) => {
  history.replaceState(history.state, '', link('groups', checked ? { copies: true } : {}));
  find(checked);
});
byId('groups-filter').addEventListener('input', list);

async function find(copies) {
  const [signal, place, mine] = [nextSignal(), byId('groups'), { copies, groups: [], isWaiting: true }];
  const bar = html('progress', { 'aria-label': 'Scores compared' });
  const onProgress = (_, done, total) => {
    Object.assign(bar, { value: done, max: total });
    if (!bar.isConnected) place.replaceChildren(html('p', { class: 'card waiting' }, `Comparing ${count(total, 'score')}`, bar));
  };
  found = mine;
  byId('groups-tools').hidden = true;
  await fillIn(place, 'Looking for versions', signal, async () => {
    mine.groups = (await api.callSlow('groups', { copies }, { signal }, onProgress)).groups;
    byId('groups-csv').href = api.address('groups', { copies, csv: true });
    byId('groups-tools').hidden = mine.groups.length === 0;
    list();
  });
  mine.isWaiting = false;
}

const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

function list() {
  const words = plain(byId('groups-filter').value).split(/\s+/);
  const groups = found.groups.filter(({ members }) => {
    const text = plain(members.map(({ title, path }) => `${title} ${shortPath(path)}`).join(' '));
    return words.every((word) => text.includes(word));
  });
  const none = found.copies ? 'No two scores are copies of one arrangement.' : 'No two scores are versions of one piece.';
  byId('groups-status').textContent = `${count(groups.reduce((sum, { members }) => sum + members.length, 0), 'file')} in ${count(groups.length, 'group')}`;
  byId('groups').replaceChildren(found.groups.length === 0 ? html('p', { class: 'card notice' }, none) : html('ol', {}, inBatches(groups, groupsAtOnce, card)));
}

// inBatches shows the first few items, and a button that adds the next few in its place.
function inBatches(items, most, show) {
  const onclick = () => {
    const next = inBatches(items.slice(most), groupsAtOnce, show);
    more.replaceWith(...next);
    next[0].querySelector('a').focus();
  };
  const more = html('li', { class: 'more' }, html('button', { class: 'button', onclick }, `Show more of the other ${(items.length - most).toLocaleString('en')}`));
  return [...items.slice(0, most).map(show), ...(items.length > most ? [more] : [])];
}

function card(group) {
  const element = html('li', { class: 'card group' },
    html('h2', {}, html('bdi', {}, group.title), ' ', html('span', { class: 'small' }, count(group.members.length, 'file'))),
    html('ul', {}, inBatches(group.members, membersAtOnce, (member) => row(member, group, markSounding))));
  function markSounding(sounding) {
    for (const item of element.querySelectorAll('.member')) item.classList.toggle('sounding', item.dataset.path === sounding);
  }
  return element;
}

function row({ path, title, known_as: knownAs, seconds, parts, lyrics, tie }, group, markSounding) {
  const facts = [clock(seconds), count(parts, 'part'), lyrics && 'lyrics'].filter(Boolean).join(' · ');
  const relation = tie && [
    html('span', { class: `tag ${tie.confidence}` }, tie.relation, tie.relation !== 'same notes' && html('span', {}, likelihood(tie.chance))),
    tie.to !== group.keep && html('span', { class: 'small' }, tie.relation === 'another version' ? 'of ' : 'as ', html('bdi', {}, shortPath(tie.to))),
  ];
  return html('li', { class: 'member', 'data-path': path },
    html('div', {},
      html('a', { href: scoreLink(path, tie?.here) }, html('bdi', {}, knownAs ?? title)),
      html('p', { class: 'small' }, html('bdi', { title: path }, shortPath(path)), ' ', html('span', { class: 'facts' }, `· ${facts}`))),
    html('div', { class: 'row' }, relation ?? [html('span', { class: 'tag keep' }, icon('check'), 'One to keep'), html('span', { class: 'small' }, group.keep_reason)]),
    tie && inTurnButton(path, tie, markSounding));
}

// inTurnButton plays the start of the shared passage with all its parts: first in the other score, and then in this one.
function inTurnButton(path, { to, here, there }, markSounding) {
  let notes;
  const length = ({ start, end }) => end - start;
  const share = Math.min(1, turnSeconds / Math.max(length(here), length(there)));
  const second = length(there) * share + pauseSeconds;
  const cut = (score, passage, at) => {
    const [from, until] = [passage.start, passage.start + length(passage) * share];
    return score.notes.filter(({ start, end }) => end > from && start < until)
      .map(({ pitch, start, end }) => ({ pitch, start: Math.max(start, from) - from + at, end: Math.min(end, until) - from + at }));
  };
  const onTime = (time) => markSounding(time === null ? null : time < second ? to : path);
  const label = `Hear both: bar ${there.bar} of ${shortPath(to)}, then bar ${here.bar} of ${shortPath(path)}`;
  const button = playButton('Hear both', () => notesPiece(notes), onTime, { 'aria-label': label, title: label });
  button.addEventListener('click', async (event) => {
    if (notes) return;
    event.stopImmediatePropagation();
    try {
      const [theirs, ours] = await Promise.all([api.call('score', { path: to }), api.call('score', { path })]);
      if (notes) return;
      notes = [...cut(theirs, there, 0), ...cut(ours, here, second)];
      if (button.checkVisibility()) button.click();
    } catch {
      button.lastChild.textContent = 'Failed: try again';
      announce('The two scores could not be fetched');
    }
  }, { capture: true });
  return button;
}
