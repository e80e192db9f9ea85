// Files whose scores are shown though they need not be in the collection. The address holds only a key to one.

import { go, link } from './router.js';

export const openedFiles = new Map();

export function openFile(file) {
  const id = Date.now().toString(36);
  openedFiles.set(id, file);
  go(link('score', { file: id }));
}
