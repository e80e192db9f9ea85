// One score: its piano roll, and the motifs in it.

import * as api from './api.js';
import { announce, byId, html } from './dom.js';
import { motifList } from './motifs.js';
import { notesPiece, playButton } from './player.js';
import { problemNotice } from './problems.js';
import { Roll } from './roll.js';
import { extent, notesOf } from './timeline.js';
import { clock, count } from './words.js';

const maxMotifs = 8; // as many as there are colours

const nextSignal = api.latestOnly();
let shown = {}; // kept, so that Back from a search for a motif finds everything as it was

export async function showScore(params) {
  if (shown.key !== params.toString()) await load(params);
  if (!byId('score-view').hidden) document.title = `${shown.title ?? 'Score'} – melodyfind`;
}

async function load(params) {
  const [view, signal] = [byId('score-view'), nextSignal()];
  shown.roll?.discard();
  shown = {};
  view.replaceChildren(html('p', { class: 'card waiting' }, 'Opening the score…'));
  try {
    const score = await api.score(params.get('path') ?? '', signal);
    const roll = new Roll(score);
    const motifs = html('div');
    const passage = notesOf(score, { line: params.get('line'), note: Number(params.get('note')), notes: Number(params.get('notes')) });
    view.replaceChildren(heading(score), rollCard(score, roll, passage),
      html('section', { class: 'motifs' }, html('h2', {}, 'Motifs ', html('span', { class: 'small' }, 'what repeats in this score')), motifs));
    if (passage.length > 0) roll.markPassage(passage);
    shown = { key: params.toString(), title: score.title, roll };
    loadMotifs(motifs, score, roll, signal);
  } catch (problem) {
    if (!signal.aborted) view.replaceChildren(problemNotice(problem, { retry: () => showScore(params) }));
  }
}

function heading({ title, path, lines, notes }) {
  const parts = lines.filter(({ alternate }) => !alternate).length;
  return html('header', {},
    html('h1', { tabindex: -1 }, title),
    html('p', { class: 'small' }, `${count(parts, 'part')} · ${count(notes.length, 'note')} · ${clock(extent(notes).to)} · `, html('bdi', {}, path)));
}

function rollCard(score, roll, passage) {
  const showTime = (time) => roll.showTime(time);
  const zoom = (label, name, factor) => html('button', { class: 'button', 'aria-label': name, onclick: () => roll.zoom(factor) }, label);
  return html('div', { class: 'card roll-card' },
    html('div', { class: 'row spread' },
      html('div', { class: 'row' },
        playButton('Play', () => notesPiece(score.notes, roll.startingTime()), showTime, { class: 'button primary play', 'aria-label': 'Play the score' }),
        passage.length > 0 && playButton('Match', () => notesPiece(passage), showTime, { 'aria-label': 'Play your match' })),
      html('div', { class: 'row' }, zoom('−', 'Zoom out', 1 / 1.6), zoom('+', 'Zoom in', 1.6), zoom('Fit', 'Fit the whole score', 0))),
    roll.element);
}

async function loadMotifs(place, score, roll, signal) {
  place.replaceChildren(html('p', { class: 'card waiting' }, 'Looking for motifs…'));
  try {
    const { motifs } = await api.motifs(score.path, maxMotifs, signal);
    place.replaceChildren(motifs.length > 0 ? motifList(score, motifs, roll) : html('p', {}, 'Nothing of four notes or more repeats here.'));
    announce(count(motifs.length, 'motif'));
  } catch (problem) {
    if (!signal.aborted) place.replaceChildren(problemNotice(problem, { retry: () => loadMotifs(place, score, roll, signal) }));
  }
}
