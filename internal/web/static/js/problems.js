// Says what went wrong, and what to do about it.

import { html, icon } from './dom.js';
import { sentence } from './words.js';

// A Problem has one of the API's error codes, or one of the page's own.
export class Problem extends Error {
  constructor(code, message = '') {
    super(message);
    this.code = code;
  }
}

// Where there is no advice, the problem's own message is shown.
const explanations = {
  'mic-denied': ['The microphone is blocked', 'Allow it with the icon beside the address, then press the button again. Or play or type the tune instead.'],
  'mic-missing': ['No microphone was found', 'Plug one in and press the button again. Or play or type the tune instead.'],
  'mic-failed': ['The microphone would not start', 'Another program may be using it, or the system may not let the browser have it.'],
  'mic-insecure': ['The microphone cannot be used here', 'Browsers offer it only to pages on localhost or HTTPS. You can still play, type or choose a file.'],
  silent: ['No melody was heard', 'There was only silence or noise. Come closer to the microphone, and sing “da da da” or play for about ten seconds.'],
  'too-short': ['That is too short to tell', 'Give a whole phrase: eight notes or more work best.'],
  'bad-query': ['That could not be read'],
  'too-large': ['That is too large'],
  'not-found': ['That score is not in the collection', 'It may have been removed, or left out when the index was rebuilt.'],
  'no-music': ['Nothing was added'],
  'read-only': ['Music cannot be added here', 'That works only on the computer that runs melodyfind, with no proxy and without --read-only.'],
  unpaired: ['This phone is no longer paired', 'Scan the code that melodyfind shows on the computer.'],
  'no-network': ['A phone cannot be paired'],
  'file-gone': ['That file is no longer open', 'The page was loaded anew. Drop the file here again.'],
  busy: ['The server is busy', 'It has many searches to answer. Try again in a moment.'],
  timeout: ['That took too long'],
  unreachable: ['The server is not answering', 'Check that “melodyfind serve” is still running, and on a phone that it is still paired. Then try again.'],
};

const mayPass = new Set(['busy', 'timeout', 'unreachable']);

export function notice(title, advice, ...more) {
  return html('div', { class: 'card notice' }, icon('alert'), html('div', {}, html('h2', {}, title), html('p', {}, advice), more));
}

// problemNotice offers to retry where waiting may help. The subject names what could not be read.
export function problemNotice(problem, { retry, subject } = {}) {
  const cause = subject ? `${subject}: ${problem.message}.` : sentence(problem.message);
  const [title, advice = cause] = explanations[problem.code] ?? ['Something went wrong'];
  const again = retry && mayPass.has(problem.code) && html('button', { class: 'button', onclick: retry }, 'Try again');
  const element = notice(title, advice, again);
  element.setAttribute('role', 'alert');
  element.dataset.problem = problem.code ?? 'internal';
  return element;
}

// fillIn shows some words in a place until make has filled it, or else the problem.
export async function fillIn(place, words, signal, make, subject) {
  place.replaceChildren(html('p', { class: 'card waiting' }, words));
  try {
    await make();
  } catch (problem) {
    if (!signal?.aborted) place.replaceChildren(problemNotice(problem, { subject, retry: () => fillIn(place, words, signal, make, subject) }));
  }
}
