// Adds music to the collection, and removes it again.

import * as api from './api.js';
import { announce, byId, html, icon, onChoose } from './dom.js';
import { isArchive, isScore, withPaths } from './files.js';
import { fillIn, Problem, problemNotice } from './problems.js';
import { currentRoute, go, link, scoreLink } from './router.js';
import { count, shortPath, size } from './words.js';

const maxListed = 100; // of skipped files, or of the songs of an addition
const maxNameLength = 150; // leaves room for "and 12 more" within the server's limit

const byNumbers = new Intl.Collator('en', { numeric: true }).compare; // so that #10 follows #9

let limits; // of what may be added; undefined if nothing may
let queue = Promise.resolve();

export const mayAdd = () => limits !== undefined;

for (const id of ['add-files', 'add-folder']) onChoose(id, (files) => addMusic(withPaths(files)));
refresh();

// refresh shows what the collection holds, wherever the page says so.
async function refresh() {
  const [info, own] = await Promise.all([api.call('info'), api.call('additions')]).catch(() => []);
  if (!own) return; // The first search will say what is wrong.
  ({ limits } = own);
  const isBare = own.built_in && own.additions.length === 0;
  document.body.classList.toggle('may-add', mayAdd());
  document.body.classList.toggle('bare', isBare);
  byId('collection-size').textContent = isBare ? `It knows ${count(info.distinct, 'built-in tune')}.` : `This collection holds ${count(info.distinct, 'score')}.`;
  byId('additions').hidden = !limits || own.additions.length === 0;
  for (const shown of byId('music-view').querySelectorAll('[data-id]')) {
    if (!own.additions.some(({ id }) => id === Number(shown.dataset.id))) shown.remove();
  }
  for (const addition of own.additions) {
    const shown = byId('addition-list').querySelector(`[data-id="${addition.id}"] .holdings`);
    if (shown) shown.textContent = holdings(addition);
    else byId('addition-list').prepend(additionRow(addition));
  }
  if (limits) byId('added-folder').textContent = own.folder;
}

// addMusic takes files, or a promise of them. Additions wait for one another.
export function addMusic(files) {
  if (currentRoute().view !== 'music') go(link('music'));
  const cancel = new AbortController();
  const [title, stage, bar] = [html('bdi', {}, 'Waiting…'), html('span', { class: 'small' }), html('progress', { 'aria-label': 'Progress of adding' })];
  const job = html('div', { class: 'job' }, html('div', { class: 'card' },
    html('div', { class: 'row spread' },
      html('p', {}, html('strong', {}, title), ' ', stage),
      html('button', { class: 'button quiet', onclick: () => [cancel.abort(), job.remove()] }, 'Cancel')),
    bar));
  byId('jobs').prepend(job);

  function showProgress(doing, done, total) {
    if (done < total) Object.assign(bar, { max: total, value: done });
    else bar.removeAttribute('value');
    stage.textContent = doing === 'sending'
      ? `${done < total ? `copying, ${size(done)} of ${size(total)}` : 'looking through it…'}`
      : `${done < total ? `reading, ${done.toLocaleString('en')} of ${count(total, 'file')}` : 'indexing…'}`;
  }

  queue = queue.then(() => files).then(async (all) => {
    const music = all.filter(({ file: { name } }) => (isScore(name) || isArchive(name)) && !name.startsWith('._'));
    const name = nameOf(music.length > 0 ? music : all);
    title.textContent = name;
    try {
      const { added } = await api.callSlow('additions', { name }, { method: 'POST', body: bodyOf(music), signal: cancel.signal }, showProgress);
      await refresh();
      job.replaceChildren(outcomeCard(added));
      job.dataset.id = added.id;
      announce(`${added.refreshed ? 'Refreshed' : 'Added'} ${count(added.scores, 'score')}`);
    } catch (problem) {
      job.replaceChildren(problemNotice(problem, { subject: name }));
    }
  });
}

// nameOf names some files after their folder, or else after the first.
function nameOf(files) {
  const tops = [...new Set(files.map(({ path }) => path.split('/')[0].slice(0, maxNameLength)))];
  return tops.length > 1 ? `${tops[0]} and ${tops.length - 1} more` : tops[0] ?? 'That folder';
}

// bodyOf checks the limits here too, since a browser that is refused in mid-upload reports only a lost connection.
function bodyOf(files) {
  if (!limits) throw new Problem('read-only');
  if (files.length === 0) throw new Problem('no-music', 'no score or archive is there');
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  if (bytes > limits.bytes || files.length > limits.files) {
    throw new Problem('too-large', `the limit is ${size(limits.bytes)} and ${count(limits.files, 'file')} at a time. Add it in parts, or use “melodyfind index”`);
  }
  if (files.length === 1 && files[0].path === files[0].file.name && files[0].path.length <= maxNameLength) return files[0].file;
  const form = new FormData();
  for (const { file, path } of files) form.append('file', file, path);
  return form;
}

function outcomeCard({ name, scores, skipped, refreshed }) {
  return html('div', { class: 'card notice done' }, icon('check'), html('div', {},
    html('h2', {}, refreshed ? ['Refreshed ', html('bdi', {}, name), `: ${count(scores, 'score')}`] : [`Added ${count(scores, 'score')} from `, html('bdi', {}, name)]),
    skipped.length > 0 && html('details', {},
      html('summary', {}, `${count(skipped.length, 'file')} could not be used`),
      html('ul', { class: 'small' }, skipped.slice(0, maxListed).map(({ path, reason }) => html('li', {}, html('bdi', {}, path), `: ${reason}`)),
        skipped.length > maxListed && html('li', {}, '…'))),
    html('div', { class: 'row' },
      html('a', { class: 'button primary', href: '#search' }, 'Find a tune'),
      html('a', { class: 'button', href: '#browse' }, 'Browse'))));
}

function holdings({ scores, bytes, time }) {
  const day = new Date(time).toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year: 'numeric' });
  return `${count(scores, 'score')} · ${size(bytes)} · ${day}`;
}

function additionRow(addition) {
  const { id, name, scores } = addition;
  const songs = scores > 1 && html('details', { class: 'songs' }, html('summary', { class: 'small' }, 'Songs'), html('div'));
  if (songs) songs.addEventListener('toggle', () => songs.open && fillIn(songs.lastChild, 'Listing…', undefined, () => listSongs(songs.lastChild, id)));
  return html('li', { 'data-id': id },
    html('div', { class: 'row spread' },
      html('p', {}, html('strong', {}, html('bdi', {}, name)), ' ', html('span', { class: 'small holdings' }, holdings(addition))),
      removeControl(name, () => api.call('additions', { id }, { method: 'DELETE' }))),
    songs);
}

// listSongs shows the first songs of an addition, and a field to find the others.
async function listSongs(place, id) {
  let { scores } = await api.call('additions/songs', { id });
  scores.sort((a, b) => byNumbers(a.path, b.path));
  const [list, field] = [html('ul'), html('input', { type: 'search', placeholder: 'Find a song', 'aria-label': 'Find a song', oninput: show })];
  async function remove(path) {
    await api.call('additions', { path }, { method: 'DELETE' });
    scores = scores.filter((score) => score.path !== path);
    show();
    field.focus({ preventScroll: true });
  }
  function show() {
    const found = scores.filter(({ title, path }) => `${title} ${path}`.toLowerCase().includes(field.value.trim().toLowerCase()));
    list.replaceChildren(...found.slice(0, maxListed).map(({ title, path }) => html('li', { class: 'row spread' },
      html('p', {}, html('a', { href: scoreLink(path) }, html('bdi', {}, title)), ' ', html('bdi', { class: 'small' }, shortPath(path))),
      removeControl(title, () => remove(path)))), found.length > maxListed ? html('li', { class: 'small' }, `and ${(found.length - maxListed).toLocaleString('en')} more`) : '');
  }
  show();
  place.replaceChildren(field, list);
}

// removeControl is a button that asks before it removes.
function removeControl(name, remove) {
  const controls = html('div', { class: 'row' });
  const button = (label, kind, onclick) => html('button', { class: `button ${kind}`, 'aria-label': `${label}: ${name}`, onclick }, label);
  const offer = (...buttons) => {
    controls.replaceChildren(...buttons);
    buttons.at(-1).focus();
  };
  const ask = button('Remove', 'quiet remove', () => offer(button('Yes, remove it', 'primary', confirmed), button('Keep', '', () => offer(ask))));
  async function confirmed() {
    controls.replaceChildren(html('span', { class: 'small' }, 'Removing…'));
    try {
      await remove();
      announce(`Removed ${name}`);
    } catch (problem) {
      if (problem.code !== 'not-found') byId('jobs').prepend(problemNotice(problem));
      offer(ask);
    }
    refresh();
  }
  controls.append(ask);
  return controls;
}
