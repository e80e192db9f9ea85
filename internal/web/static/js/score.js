// One score: its piano roll, its lyrics, parts and form, the motifs in it, and the scores that are like it.

import * as api from './api.js';
import { announce, byId, html, hue, icon } from './dom.js';
import { scoreDownload, wholeDownload } from './download.js';
import { lyricSheet } from './lyrics.js';
import { motifList } from './motifs.js';
import { notesPiece, playButton } from './player.js';
import { fillIn, Problem } from './problems.js';
import { loadRelatives } from './results.js';
import { Roll } from './roll.js';
import { openedFiles, passageOf } from './router.js';
import { extent } from './timeline.js';
import { Mixer, partList, transportOf } from './transport.js';
import { clock, count, withSigns } from './words.js';

const maxMotifs = 8; // as many as there are colours
const zoomStep = 1.6;
const blue = 200; // the hue of the first section

const nextSignal = api.latestOnly();
let shown = {}; // kept, so that Back from a search for a motif finds everything as it was
let wasClicked = false;

// Space is left to a control that was reached by Tab, but not to one that was merely clicked last.
addEventListener('pointerdown', () => { wasClicked = true; });
addEventListener('keydown', (event) => {
  if (event.key === 'Tab') wasClicked = false;
  const isForControl = !wasClicked && event.target.matches('button, select, summary, input');
  if (event.key !== ' ' || event.ctrlKey || event.metaKey || event.altKey || isForControl) return;
  if (byId('score-view').hidden || !shown.transport) return;
  if (!event.repeat) shown.transport.toggle();
  event.preventDefault();
  if (wasClicked) event.target.blur(); // or some browsers press it as the key comes up
});

export async function showScore(params) {
  if (shown.key !== params.toString()) {
    const [source, signal] = [{ path: params.get('path') ?? '', file: openedFiles.get(params.get('file')) }, nextSignal()];
    shown = {};
    await fillIn(byId('score-view'), 'Opening the score…', signal, () => load(source, params, signal), source.file?.name);
  }
  if (byId('score-view').hidden || !shown.transport) return;
  document.title = `${shown.title} – melodyfind`;
  shown.transport.takeOver();
}

async function load(source, params, signal) {
  if (params.has('file') && !source.file) throw new Problem('file-gone');
  const score = { ...await api.ofScore('score', source, {}, { signal }), source };
  const mixer = new Mixer(score.parts);
  const roll = new Roll(score, mixer, signal);
  const [motifs, form, relatives] = [html('div'), html('div'), html('div', { tabindex: -1, class: 'relatives' })];
  const passage = passageOf(params, score);
  const lyrics = score.lyrics && lyricSheet(score.lyrics, (time) => transport.playFrom(time));
  const showTime = (time) => [roll.showTime(time), lyrics?.showTime(time)];
  const transport = transportOf(score, mixer, roll, showTime);
  const matchButton = passage.length > 0 && playButton('Match', () => notesPiece(passage), showTime, { 'aria-label': 'Play your match' });
  byId('score-view').replaceChildren(heading(score, relatives),
    html('div', { class: 'card roll-card' }, rollControls(transport, roll, matchButton), roll.element, form),
    lyrics ? section('Lyrics', 'click to play from there', lyrics.element) : '',
    score.parts.length > 1 ? section('Parts', '', partList(mixer)) : '',
    section('Motifs', 'what repeats in this score', motifs),
    section('More like this', 'other versions, and scores that share its music', relatives));
  if (passage.length > 0) roll.markPassage(passage);
  const hit = params.has('words') ? lyrics?.mark(params.get('words')) : undefined;
  if (hit !== undefined) roll.cue(hit);
  shown = { key: params.toString(), title: score.title, transport };
  fillIn(motifs, 'Looking for motifs…', signal, () => loadMotifs({ motifs, form }, score, roll, transport, signal));
  fillIn(relatives, 'Comparing…', signal, () => loadRelatives(relatives, score, roll, signal));
}

const section = (title, remark, content) =>
  html('section', { class: 'chapter' }, html('h2', {}, title, ' ', html('span', { class: 'small' }, remark)), content);

function heading({ title, path, parts, notes, key, metre, tempo, source }, relatives) {
  const facts = [key && withSigns(key), metre, tempo && `♩ = ${Math.round(tempo)}`, clock(extent(notes).to), count(parts.length, 'part'), count(notes.length, 'note')];
  const showRelatives = () => [relatives.parentElement.scrollIntoView(), relatives.focus({ preventScroll: true })];
  return html('header', { class: 'row spread' },
    html('div', {},
      html('h1', { tabindex: -1 }, title),
      html('p', { class: 'small' }, facts.filter(Boolean).join(' · ')),
      html('p', { class: 'small' }, html('bdi', {}, path.replace(/^added:/, '')))),
    html('div', { class: 'row' },
      html('button', { class: 'button', onclick: showRelatives }, icon('search'), 'More like this'),
      wholeDownload(source),
      scoreDownload('SVG', 'the picture', source, { top: maxMotifs })));
}

function rollControls({ button, choosers }, roll, matchButton) {
  const zoom = (label, name, factor) => html('button', { class: 'button', 'aria-label': name, onclick: () => roll.zoom(factor) }, label);
  return html('div', { class: 'row spread' },
    html('div', { class: 'row' }, button, matchButton, choosers),
    roll.scene.mixer.parts.length > 1 && roll.colourSwitch,
    html('div', { class: 'row' }, zoom('−', 'Zoom out', 1 / zoomStep), zoom('+', 'Zoom in', zoomStep), zoom('Fit', 'Fit the whole score', 0)));
}

async function loadMotifs(places, score, roll, transport, signal) {
  const { motifs, staves, form } = await api.ofScore('motifs', score.source, { top: maxMotifs, details: true }, { signal });
  places.motifs.replaceChildren(motifs.length > 0 ? motifList(score, motifs, staves, roll) : html('p', {}, 'Nothing of four notes or more repeats here.'));
  if (form.length > 0) places.form.replaceChildren(formBand(form, roll.scene.seconds, ({ start, end }) => transport.playFrom(start, end)));
  announce(count(motifs.length, 'motif'));
}

// formBand shows a form such as A A B A as sections to click, as wide as the whole score.
function formBand(form, seconds, onChoose) {
  const letters = [...new Set(form.filter(({ repeated }) => repeated).map(({ label }) => label[0]))];
  return html('div', { class: 'form', role: 'group', 'aria-label': `Form: ${form.map(({ label }) => label).join(' ')}` }, form.map((span) => {
    const bars = span.bar === span.last_bar ? `bar ${span.bar}` : `bars ${span.bar}–${span.last_bar}`;
    return html('button', {
      class: span.repeated && 'repeated', '--hue': hue(blue, letters.indexOf(span.label[0])), '--from': span.start / seconds, '--to': span.end / seconds,
      title: `${span.label}: ${bars}`, 'aria-label': `Play section ${span.label}, ${bars}`, onclick: () => onChoose(span),
    }, html('strong', {}, span.label.replaceAll("'", '′')), html('span', {}, bars));
  }));
}
