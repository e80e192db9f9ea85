// Runs searches, and keeps their outcomes so that Back returns to them.

import * as api from './api.js';
import { announce, byId, html } from './dom.js';
import { fillIn, problemNotice } from './problems.js';
import { results, welcome } from './results.js';
import { go, link } from './router.js';

const maxRemembered = 20;
const maxTextInAddress = 8000;
const pageSize = 10;

const form = byId('options-form');

// By id, each is {element, question}. A question has a label and a body() that gives the query file,
// and perhaps the text, recording or file that it came from.
const outcomes = new Map();
let shown;
let nextId = Date.now(); // past any that an earlier visit left in the history

// The server knows a contour by its star. D and R alone could be notes and rests.
const isBareContour = (text) => /^[udrs\s,|-]+$/i.test(text) && /[us]|[dr]{2}/i.test(text);

export const typedQuestion = (text, label = 'What you typed') => ({ label, text, body: () => (isBareContour(text) ? `*${text}` : text) });

export function showSearch(params) {
  shown = outcomes.get(params.get('id'));
  if (!shown && params.get('q')) shown = searchAgain(params);
  byId('outcome').replaceChildren(shown?.element ?? welcome());
}

// searchAgain runs the typed search that an address holds, after a reload or from a bookmark.
function searchAgain(params) {
  byId('type-tab').click();
  byId('typed').value = params.get('q');
  for (const field of form.elements) {
    if (field.type === 'checkbox') field.checked = params.has(field.name);
    else field.value = params.get(field.name) ?? '';
  }
  byId('options').open ||= Object.keys(chosenOptions()).length > 0;
  const outcome = addOutcome(typedQuestion(params.get('q')));
  history.replaceState(history.state, '', addressOf(outcome));
  answer(outcome);
  return outcome;
}

export function search(question, fill = answer) {
  const outcome = addOutcome(question);
  go(addressOf(outcome));
  fill(outcome).then(() => reveal(outcome.element));
}

export const showProblem = (problem) => search(undefined, async ({ element }) => element.append(problemNotice(problem)));

form.addEventListener('submit', (event) => event.preventDefault());
form.addEventListener('change', () => {
  if (!shown?.question) return;
  history.replaceState(history.state, '', addressOf(shown));
  answer(shown);
});

export const chosenOptions = () => Object.fromEntries([...new FormData(form)].filter(([, value]) => value.trim()));

const addressOf = ({ id, question }) =>
  link('search', question?.text?.length <= maxTextInAddress ? { q: question.text, ...chosenOptions(), id } : { id });

function addOutcome(question) {
  const id = (nextId++).toString(36);
  const outcome = { id, question, element: html('section', { 'aria-label': 'Results' }), nextSignal: api.latestOnly() };
  outcomes.set(id, outcome);
  if (outcomes.size > maxRemembered) outcomes.delete(outcomes.keys().next().value);
  return outcome;
}

function answer(outcome) {
  const { question, element } = outcome;
  const [signal, options] = [outcome.nextSignal(), chosenOptions()];
  announce('Searching');
  return fillIn(element, 'Searching…', signal, async () => {
    const body = (outcome.body ??= await question.body());
    const ask = (skip) => api.call('query', { ...options, fold: true, skip, top: pageSize, details: true }, { method: 'POST', body, signal });
    const { view, summary } = results(question, await ask(0), options, ask);
    signal.throwIfAborted();
    element.replaceChildren(view);
    announce(summary);
  }, question.label);
}

// On a phone the outcome lies below the controls.
function reveal(element) {
  const { top } = element.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) element.scrollIntoView();
}
