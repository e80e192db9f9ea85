// Runs searches, and keeps their outcomes so that Back returns to them.

import * as api from './api.js';
import { announce, byId, html } from './dom.js';
import { problemNotice } from './problems.js';
import { results } from './results.js';
import { go, link } from './router.js';
import { welcome } from './welcome.js';

const maxRemembered = 20;

// By id, each is {element, question}. A question has a label, a body() that gives the query file, and perhaps a recording.
const outcomes = new Map();
let shown;
let nextId = Date.now(); // past any that an earlier visit left in the history

export function showSearch(params) {
  shown = outcomes.get(params.get('id'));
  byId('outcome').replaceChildren(shown?.element ?? welcome());
  document.title = 'melodyfind';
}

export function search(question) {
  const outcome = addOutcome(question);
  answer(outcome).then(() => reveal(outcome.element));
}

export function showProblem(problem) {
  const { element } = addOutcome();
  element.append(problemNotice(problem));
  reveal(element);
}

export function setUpOptions() {
  const form = byId('options-form');
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('change', () => {
    byId('options-in-use').hidden = Object.keys(chosenOptions()).length === 0;
    if (shown?.question) answer(shown);
  });
}

const chosenOptions = () => Object.fromEntries([...new FormData(byId('options-form'))].filter(([, value]) => value.trim()));

function addOutcome(question) {
  const id = (nextId++).toString(36);
  const outcome = { question, element: html('section', { 'aria-label': 'Results' }), nextSignal: api.latestOnly() };
  outcomes.set(id, outcome);
  if (outcomes.size > maxRemembered) outcomes.delete(outcomes.keys().next().value);
  go(link('search', { id }));
  return outcome;
}

async function answer(outcome) {
  const { question, element } = outcome;
  const [signal, options] = [outcome.nextSignal(), chosenOptions()];
  element.replaceChildren(html('p', { class: 'card waiting' }, 'Searching…'));
  announce('Searching');
  try {
    const { view, summary } = results(question, await api.query(await question.body(), options, signal), options);
    if (signal.aborted) return;
    element.replaceChildren(view);
    announce(summary);
  } catch (problem) {
    if (signal.aborted) return;
    element.replaceChildren(problemNotice(problem, { retry: () => answer(outcome), subject: question.label }));
    announce('');
  }
}

// On a phone the outcome lies below the controls.
function reveal(element) {
  const { top } = element.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) element.scrollIntoView();
}
