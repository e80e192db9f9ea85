// The kinds of file that hold scores, as the server's one table has them.

import * as api from './api.js';

let extensions = [];

export const isScore = (name) => extensions.some((extension) => name.toLowerCase().endsWith(extension));

// setUpFormats also lets each file chooser that is marked for scores offer them.
export async function setUpFormats() {
  ({ extensions } = await api.formats().catch(() => ({ extensions }))); // The first search will say what is wrong.
  for (const chooser of document.querySelectorAll('[data-scores]')) chooser.accept = [...extensions, chooser.accept].filter(Boolean).join();
}
