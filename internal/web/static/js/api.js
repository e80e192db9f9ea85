// Calls the server. Every failure is a Problem.

import { Problem } from './problems.js';

const address = (route, params = {}) => `api/${route}?${new URLSearchParams(params)}`;

async function call(url, options) {
  try {
    const response = await fetch(url, options);
    if (response.ok) return await response.blob();
    const { code, error } = await response.json();
    throw new Problem(code, error);
  } catch (failure) {
    throw failure instanceof Problem ? failure : new Problem('unreachable');
  }
}

const callForJSON = async (url, options) => JSON.parse(await (await call(url, options)).text());

export const info = () => callForJSON(address('info'));

export const query = (body, options, signal) =>
  callForJSON(address('query', { ...options, details: true }), { method: 'POST', body, signal });

export const scores = (filter, top, signal) => callForJSON(address('scores', { filter, top }), { signal });

export const score = (path, signal) => callForJSON(address('score', { path }), { signal });

export const motifs = (path, top, signal) => callForJSON(address('motifs', { path, top }), { signal });

export const passageAddress = (path, { line, note, notes }) => address('midi', { path, line, note, notes });

export const passageFile = (path, passage) => call(passageAddress(path, passage));

// latestOnly returns a source of abort signals, each of which cancels the one before.
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
