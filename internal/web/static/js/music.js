// Adds music to the collection, and removes it again.

import * as api from './api.js';
import { announce, byId, html, icon, onChoose } from './dom.js';
import { isArchive, isMIDI, picked } from './dropped.js';
import { Problem, problemNotice } from './problems.js';
import { currentRoute, go, link } from './router.js';
import { count, size } from './words.js';

const maxSkippedShown = 100;
const maxNameLength = 150; // leaves room for "and 12 more" within the server's limit

let limits; // of what may be added; undefined if nothing may
let queue = Promise.resolve();

export const mayAdd = () => limits !== undefined;

export function showMusic() {
  document.title = 'Add music – melodyfind';
}

export function setUpMusic() {
  for (const id of ['add-files', 'add-folder']) onChoose(id, (files) => addMusic(picked(files)));
  refresh();
}

// refresh shows what the collection holds, wherever the page says so.
async function refresh() {
  let info, own;
  try {
    [info, own] = await Promise.all([api.info(), api.additions()]);
  } catch {
    return; // The first search will say what is wrong.
  }
  ({ limits } = own);
  const isBare = own.built_in && own.additions.length === 0;
  document.body.classList.toggle('may-add', mayAdd());
  document.body.classList.toggle('bare', isBare);
  byId('collection-size').textContent = isBare ? `It knows ${count(info.distinct, 'built-in tune')}.` : `This collection holds ${count(info.distinct, 'score')}.`;
  byId('additions').hidden = own.additions.length === 0;
  byId('addition-list').replaceChildren(...own.additions.toReversed().map(additionRow));
  if (limits) byId('added-folder').textContent = own.folder;
}

// addMusic takes files, or a promise of them. Additions wait for one another.
export function addMusic(files) {
  if (currentRoute().view !== 'music') go(link('music'));
  const job = new Job();
  byId('jobs').prepend(job.element);
  queue = queue.then(async () => job.run(await files));
}

// A Job is one addition, from sending it to its outcome.
class Job {
  #cancel = new AbortController();
  #name = html('bdi', {}, 'Waiting…');
  #stage = html('span', { class: 'small' });
  #bar = html('progress', { 'aria-label': 'Progress of adding' });
  element = html('div', { class: 'job' }, html('div', { class: 'card' },
    html('div', { class: 'row spread' },
      html('p', {}, html('strong', {}, this.#name), ' ', this.#stage),
      html('button', { class: 'button quiet', onclick: () => [this.#cancel.abort(), this.element.remove()] }, 'Cancel')),
    this.#bar));

  async run(files) {
    const { signal } = this.#cancel;
    const music = files.filter(({ file: { name } }) => (isMIDI(name) || isArchive(name)) && !name.startsWith('._'));
    const name = nameOf(music.length > 0 ? music : files);
    this.#name.textContent = name;
    try {
      signal.throwIfAborted();
      const added = await api.add(name, bodyOf(music), signal, (...progress) => this.#show(...progress));
      await refresh();
      this.element.replaceChildren(outcomeCard(added));
      this.element.dataset.id = added.id;
      announce(`Added ${count(added.scores, 'score')}`);
    } catch (problem) {
      this.element.replaceChildren(problemNotice(problem, { subject: name }));
    }
  }

  #show(stage, done, total) {
    if (done < total) Object.assign(this.#bar, { max: total, value: done });
    else this.#bar.removeAttribute('value');
    this.#stage.textContent = stage === 'sending'
      ? `${done < total ? `copying, ${size(done)} of ${size(total)}` : 'looking through it…'}`
      : `${done < total ? `reading, ${done.toLocaleString('en')} of ${count(total, 'file')}` : 'indexing…'}`;
  }
}

// nameOf names some files after their folder, or else after the first.
function nameOf(files) {
  const tops = [...new Set(files.map(({ path }) => path.split('/')[0].slice(0, maxNameLength)))];
  return tops.length > 1 ? `${tops[0]} and ${tops.length - 1} more` : tops[0] ?? 'That folder';
}

// bodyOf checks the limits here too, since a browser that is refused in mid-upload reports only a lost connection.
function bodyOf(files) {
  if (!limits) throw new Problem('read-only');
  if (files.length === 0) throw new Problem('no-music', 'no MIDI file or archive is there');
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  if (bytes > limits.bytes || files.length > limits.files) {
    throw new Problem('too-large', `the limit is ${size(limits.bytes)} and ${count(limits.files, 'file')} at a time. Add it in parts, or use “melodyfind index”`);
  }
  if (files.length === 1 && files[0].path === files[0].file.name && files[0].path.length <= maxNameLength) return files[0].file;
  const form = new FormData();
  for (const { file, path } of files) form.append('file', file, path);
  return form;
}

function outcomeCard({ name, scores, skipped }) {
  return html('div', { class: 'card notice done' }, icon('check'), html('div', {},
    html('h2', {}, `Added ${count(scores, 'score')} from `, html('bdi', {}, name)),
    skipped.length > 0 && html('details', {},
      html('summary', {}, `${count(skipped.length, 'file')} could not be used`),
      html('ul', { class: 'small' }, skipped.slice(0, maxSkippedShown).map(({ path, reason }) => html('li', {}, html('bdi', {}, path), `: ${reason}`)),
        skipped.length > maxSkippedShown && html('li', {}, '…'))),
    html('div', { class: 'row' },
      html('a', { class: 'button primary', href: '#search' }, 'Find a tune'),
      html('a', { class: 'button', href: '#browse' }, 'Browse'))));
}

function additionRow({ id, name, scores, bytes, time }) {
  const day = new Date(time).toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year: 'numeric' });
  const controls = html('div', { class: 'row' });
  const button = (label, kind, onclick) => html('button', { class: `button ${kind}`, 'aria-label': `${label}: ${name}`, onclick }, label);
  const offer = (...buttons) => {
    controls.replaceChildren(...buttons);
    buttons.at(-1).focus();
  };
  const ask = button('Remove', 'quiet remove', () => offer(button('Yes, remove it', 'primary', remove), button('Keep', '', () => offer(ask))));
  async function remove() {
    controls.replaceChildren(html('span', { class: 'small' }, 'Removing…'));
    try {
      await api.removeAddition(id);
      byId('jobs').querySelector(`[data-id="${id}"]`)?.remove();
      announce(`Removed ${name}`);
    } catch (problem) {
      if (problem.code !== 'not-found') byId('jobs').prepend(problemNotice(problem));
      offer(ask);
    }
    refresh();
  }
  controls.append(ask);
  return html('li', { class: 'row spread' },
    html('p', {}, html('strong', {}, html('bdi', {}, name)), ' ', html('span', { class: 'small' }, `${count(scores, 'score')} · ${size(bytes)} · ${day}`)),
    controls);
}
