// One score: its piano roll, its parts and form, the motifs in it, and the scores that are like it.

import * as api from './api.js';
import { announce, byId, html, icon } from './dom.js';
import { scoreDownload, wholeDownload } from './download.js';
import { formBand } from './form.js';
import { Mixer, partList } from './mixer.js';
import { motifList } from './motifs.js';
import { openedFiles } from './opened.js';
import { notesPiece, partsPiece, play, playButton } from './player.js';
import { Problem, fillIn } from './problems.js';
import { loadRelatives } from './relatives.js';
import { Roll } from './roll.js';
import { extent, notesOf } from './timeline.js';
import { clock, count } from './words.js';

const maxMotifs = 8; // as many as there are colours
const earlySeconds = 0.01; // so that rounding does not lose the first note of a section
const zoomStep = 1.6;

const nextSignal = api.latestOnly();
let shown = {}; // kept, so that Back from a search for a motif finds everything as it was

export async function showScore(params) {
  if (shown.key !== params.toString()) {
    const [source, signal] = [{ path: params.get('path') ?? '', file: openedFiles.get(params.get('file')) }, nextSignal()];
    shown.roll?.discard();
    shown = {};
    await fillIn(byId('score-view'), 'Opening the score…', signal, () => load(source, params, signal), source.file?.name);
  }
  if (!byId('score-view').hidden) document.title = `${shown.title ?? 'Score'} – melodyfind`;
}

async function load(source, params, signal) {
  if (params.has('file') && !source.file) throw new Problem('file-gone');
  const score = { ...await api.score(source, signal), source };
  const mixer = new Mixer(score.parts);
  const roll = new Roll(score, mixer);
  const [motifs, form, relatives] = [html('div'), html('div'), html('div', { tabindex: -1, class: 'relatives' })];
  const passage = notesOf(score, { line: params.get('line'), note: Number(params.get('note')), notes: Number(params.get('notes')) });
  byId('score-view').replaceChildren(heading(score, relatives), html('div', { class: 'card roll-card' }, rollControls(mixer, roll, passage), roll.element, form),
    score.parts.length > 1 ? section('Parts', '', partList(mixer)) : '',
    section('Motifs', 'what repeats in this score', motifs),
    section('More like this', 'other versions, and scores that share its music', relatives));
  if (passage.length > 0) roll.markPassage(passage);
  shown = { key: params.toString(), title: score.title, roll };
  fillIn(motifs, 'Looking for motifs…', signal, () => loadMotifs({ motifs, form }, score, { roll, mixer }, signal));
  fillIn(relatives, 'Comparing…', signal, () => loadRelatives(relatives, score, roll, signal));
}

const section = (title, remark, content) =>
  html('section', { class: 'chapter' }, html('h2', {}, title, ' ', html('span', { class: 'small' }, remark)), content);

function heading({ title, path, parts, notes, source }, relatives) {
  const showRelatives = () => [relatives.parentElement.scrollIntoView(), relatives.focus({ preventScroll: true })];
  return html('header', { class: 'row spread' },
    html('div', {},
      html('h1', { tabindex: -1 }, title),
      html('p', { class: 'small' }, `${count(parts.length, 'part')} · ${count(notes.length, 'note')} · ${clock(extent(notes).to)} · `, html('bdi', {}, path))),
    html('div', { class: 'row' },
      html('button', { class: 'button', onclick: showRelatives }, icon('search'), 'More like this'),
      wholeDownload(source),
      scoreDownload('SVG', 'the picture', source, { top: maxMotifs })));
}

function rollControls(mixer, roll, passage) {
  const zoom = (label, name, factor) => html('button', { class: 'button', 'aria-label': name, onclick: () => roll.zoom(factor) }, label);
  return html('div', { class: 'row spread' },
    html('div', { class: 'row' },
      playButton('Play', () => partsPiece(mixer, roll.startingTime()), roll.showTime, { class: 'button primary play', 'aria-label': 'Play the score' }),
      passage.length > 0 && playButton('Match', () => notesPiece(passage), roll.showTime, { 'aria-label': 'Play your match' })),
    mixer.parts.length > 1 && colourSwitch(roll),
    html('div', { class: 'row' }, zoom('−', 'Zoom out', 1 / zoomStep), zoom('+', 'Zoom in', zoomStep), zoom('Fit', 'Fit the whole score', 0)));
}

function colourSwitch(roll) {
  const buttons = ['Parts', 'Motifs'].map((label) => html('button', { onclick: () => roll.colourBy(label.toLowerCase()) }, label));
  const show = () => buttons.forEach((button) => button.setAttribute('aria-pressed', button.textContent.toLowerCase() === roll.colouredBy));
  roll.element.addEventListener('colours', show);
  show();
  return html('div', { class: 'switch', role: 'group', 'aria-label': 'Colour the roll by' }, buttons);
}

async function loadMotifs(places, score, { roll, mixer }, signal) {
  const { motifs, staves, form } = await api.motifs(score.source, maxMotifs, signal);
  places.motifs.replaceChildren(motifs.length > 0 ? motifList(score, motifs, staves, roll) : html('p', {}, 'Nothing of four notes or more repeats here.'));
  const playSection = ({ start, end }) => play({ ...partsPiece(mixer, start - earlySeconds), to: end }, roll.showTime);
  if (form.length > 0) places.form.replaceChildren(formBand(form, roll.seconds, playSection));
  announce(count(motifs.length, 'motif'));
}
