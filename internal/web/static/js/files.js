// Tells the kinds of file apart, and takes files and folders that are dropped anywhere on the page. Each becomes {file, path}.

import * as api from './api.js';

let extensions = []; // of scores, as the server's one table has them

api.call('formats').then((formats) => {
  ({ extensions } = formats);
  for (const chooser of document.querySelectorAll('[data-scores]')) chooser.accept = [...extensions, chooser.accept].filter(Boolean).join();
}, () => {}); // The first search will say what is wrong.

export const isScore = (name) => extensions.some((extension) => name.toLowerCase().endsWith(extension));

export const isArchive = (name) => /\.(zip|tar|tar\.gz|tgz|tar\.bz2|tbz2?)$/i.test(name);

export const withPaths = (files) => [...files].map((file) => ({ file, path: file.webkitRelativePath || file.name }));

// onDrop gives take the files or a promise of them, and whether they are one plain file. Meanwhile the page shows what hint returns.
export function onDrop(hint, take) {
  const { dataset } = document.body;
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    dataset.dropping = hint();
  });
  addEventListener('dragleave', () => delete dataset.dropping);
  addEventListener('drop', (event) => {
    delete dataset.dropping;
    const { files, items } = event.dataTransfer;
    if (files.length === 0) return;
    event.preventDefault();
    // The entries can be had only during the event.
    const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    const hasFolder = entries.some(({ isDirectory }) => isDirectory);
    take(hasFolder ? filesUnder(entries) : withPaths(files), !hasFolder && files.length === 1 && files[0]);
  });
}

// filesUnder passes over whatever cannot be opened.
async function filesUnder(entries) {
  const found = await Promise.all(entries.map(async (entry) => {
    if (entry.isDirectory) return filesUnder(await entriesOf(entry));
    if (!isScore(entry.name) && !isArchive(entry.name)) return [];
    return new Promise((resolve) => entry.file((file) => resolve({ file, path: entry.fullPath.slice(1) }), () => resolve([])));
  }));
  return found.flat();
}

// A reader gives a folder's entries a hundred at a time.
async function entriesOf(folder) {
  const [reader, all] = [folder.createReader(), []];
  for (;;) {
    const some = await new Promise((resolve) => reader.readEntries(resolve, () => resolve([])));
    if (some.length === 0) return all;
    for (const entry of some) all.push(entry);
  }
}
