// The File tab, and what becomes of a dropped file.

import { onChoose } from './dom.js';
import { isArchive, onDrop } from './dropped.js';
import { isScore } from './formats.js';
import { addMusic, mayAdd } from './music.js';
import { openFile } from './opened.js';
import { Problem } from './problems.js';
import { decode, wavFile } from './recording.js';
import { currentRoute } from './router.js';
import { search } from './search.js';

const maxMegabytes = 128; // the server's limit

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

export function setUpFile() {
  onChoose('file', ([file]) => searchFile(file));
  const view = () => currentRoute().view;
  const hint = () => {
    if (view() === 'music') return 'Drop them to add them';
    const one = view() === 'score' ? 'Drop a score to open it' : 'Drop a file to search with it';
    return mayAdd() ? `${one}, or many to add them` : one;
  };
  onDrop(hint, (files, only) => {
    if (!only || isArchive(only.name) || (view() === 'music' && isScore(only.name))) addMusic(files);
    else if (view() === 'score' && isScore(only.name)) openFile(only);
    else searchFile(only);
  });
}
