// The File tab, and files dropped anywhere on the page.

import { byId } from './dom.js';
import { Problem } from './problems.js';
import { decode, wavFile } from './recording.js';
import { search } from './search.js';

const maxMegabytes = 128; // the server's limit

function searchFile(file) {
  const question = {
    label: file.name,
    async body() {
      if (file.size > maxMegabytes * 2 ** 20) throw new Problem('too-large', `the limit is ${maxMegabytes} MB`);
      const contents = await file.arrayBuffer().catch(() => {
        throw new Problem('bad-query', 'it is a folder, or cannot be opened');
      });
      // What the browser cannot decode may be MIDI or text, or else the server will say what is wrong with it.
      question.recording = await decode(contents).catch(() => undefined);
      return question.recording ? wavFile(question.recording) : file;
    },
  };
  search(question);
}

export function setUpFile() {
  const chooser = byId('file');
  chooser.addEventListener('change', () => {
    if (chooser.files.length > 0) searchFile(chooser.files[0]);
    chooser.value = ''; // so that the same file can be chosen again
  });

  const showDropping = (isOver) => document.body.classList.toggle('dropping', isOver);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    showDropping(true);
  });
  addEventListener('dragleave', () => showDropping(false));
  addEventListener('drop', (event) => {
    showDropping(false);
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    searchFile(event.dataTransfer.files[0]);
  });
}
