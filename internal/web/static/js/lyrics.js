// A score's lyrics, which follow the playing. A click on a syllable plays from there.

import { html } from './dom.js';

const leadSeconds = 0.05; // a syllable is lit as its note starts, though the file may place it a little later
const longestLine = 60; // characters; a file may have no line ends

const folded = (text) => text.normalize('NFKD').toLowerCase().replaceAll('ß', 'ss').replace(/[^\p{L}\p{N}]/gu, '');

export function lyricSheet(syllables, playFrom) {
  const spans = syllables.map(({ start, text }) => html('span', { 'data-start': start }, text.replaceAll('\n', ' ')));
  const onclick = ({ target, currentTarget }) => playFrom(Number(target.dataset.start ?? currentTarget.firstChild.dataset.start) - leadSeconds);
  const element = html('div', { class: 'card lyrics' }, linesOf(syllables, spans).map((line) => html('button', { dir: 'auto', onclick }, line)));
  const reveal = ({ parentElement: line }) => element.scrollTo({ top: line.offsetTop - (element.clientHeight - line.offsetHeight) / 2 });
  let lit;

  function showTime(time) {
    const now = time === null ? undefined : spans[syllables.findLastIndex(({ start }) => start <= time + leadSeconds)];
    if (now === lit) return;
    lit?.classList.remove('sounding');
    now?.classList.add('sounding');
    if (now && now.parentElement !== lit?.parentElement) reveal(now);
    lit = now;
  }

  // mark shows where the words are, as a phrase or else the longest of them, and returns their time.
  function mark(words) {
    const letters = syllables.map(({ text }) => folded(text));
    const all = letters.join('');
    const found = [words, ...words.split(/\s+/).sort((a, b) => b.length - a.length)].map(folded).find((some) => some && all.includes(some));
    if (!found) return undefined;
    const from = all.indexOf(found);
    let end = 0;
    const marked = spans.filter((_, i) => (end += letters[i].length) > from && end - letters[i].length < from + found.length);
    for (const span of marked) span.classList.add('found');
    reveal(marked[0]);
    return marked[0].dataset.start - leadSeconds;
  }

  return { element, showTime, mark };
}

function linesOf(syllables, spans) {
  const lines = [[]];
  let length = 0;
  syllables.forEach(({ text }, i) => {
    lines.at(-1).push(spans[i]);
    length += text.length;
    if (!text.includes('\n') && length < (text.endsWith(' ') ? longestLine : 2 * longestLine)) return;
    lines.push([]);
    length = 0;
  });
  return lines.filter((line) => line.length > 0);
}
