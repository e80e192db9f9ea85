// The tabs of the ways to ask. Typed notes and files are searched for here; humming and playing have modules of their own.

import './ask-hum.js';
import './ask-play.js';
import { byId, focusAlone, onArrows, onChoose } from './dom.js';
import { isArchive, isScore, onDrop } from './files.js';
import { addMusic, mayAdd } from './music.js';
import { Problem } from './problems.js';
import { decode, wavFile } from './recording.js';
import { currentRoute, openFile } from './router.js';
import { search, typedQuestion } from './search.js';

const maxMegabytes = 128; // the server's limit

const tabs = document.querySelector('[role=tablist]');
const [form, field] = ['type-form', 'typed'].map(byId);

function selectTab(chosen) {
  for (const tab of tabs.children) {
    tab.setAttribute('aria-selected', tab === chosen);
    byId(tab.getAttribute('aria-controls')).hidden = tab !== chosen;
  }
  focusAlone(chosen);
}

for (const tab of tabs.children) tab.addEventListener('click', () => selectTab(tab));
onArrows(tabs, selectTab);

form.addEventListener('submit', (event) => {
  event.preventDefault();
  search(typedQuestion(field.value));
});
field.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});
for (const example of byId('typed-examples').querySelectorAll('button')) {
  example.addEventListener('click', () => {
    field.value = example.textContent;
    form.requestSubmit();
  });
}

function searchFile(file) {
  const question = {
    label: file.name,
    file,
    async body() {
      question.recording = await decode(file);
      if (question.recording) return wavFile(question.recording);
      // What the browser cannot decode may be a score or text, or else the server will say what is wrong with it.
      if (file.size > maxMegabytes * 2 ** 20) throw new Problem('too-large', `the limit is ${maxMegabytes} MB`);
      return file;
    },
  };
  search(question);
}

function dropHint() {
  const { view } = currentRoute();
  if (view === 'music') return 'Drop them to add them';
  const one = view === 'score' ? 'Drop a score to open it' : 'Drop a file to search with it';
  return mayAdd() ? `${one}, or many to add them` : one;
}

onChoose('file', ([file]) => searchFile(file));
onDrop(dropHint, (files, only) => {
  const { view } = currentRoute();
  if (!only || isArchive(only.name) || (view === 'music' && isScore(only.name))) addMusic(files);
  else if (view === 'score' && isScore(only.name)) openFile(only);
  else searchFile(only);
});
