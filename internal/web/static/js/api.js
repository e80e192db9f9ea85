// Calls the server. Every failure is a Problem.

import { Problem } from './problems.js';

export const address = (route, params = {}) => `api/${route}?${new URLSearchParams(params)}`;

// call returns the body of the answer, as "json" or as a "blob".
async function call(url, options, kind = 'json') {
  try {
    const response = await fetch(url, options);
    if (response.ok) return await response[kind]();
    const { code, error } = await response.json();
    throw new Problem(code, error);
  } catch (failure) {
    throw failure instanceof Problem ? failure : new Problem('unreachable');
  }
}

export const info = () => call(address('info'));

export const query = (body, options, signal) => call(address('query', { ...options, details: true }), { method: 'POST', body, signal });

export const guess = (body, options, signal) => call(address('guess', options), { method: 'POST', body, signal });

export const scores = (filter, top, signal) => call(address('scores', { filter, top, details: true }), { signal });

// A source is a score of the index, {path}, or a file that is sent each time, {file}.
export const ofScore = (route, { path, file }, params, signal, kind) => (file
  ? call(address(route, { name: file.name, ...params }), { method: 'POST', body: file, signal }, kind)
  : call(address(route, { path, ...params }), { signal }, kind));

export const score = (source, signal) => ofScore('score', source, {}, signal);

export const motifs = (source, top, signal) => ofScore('motifs', source, { top, details: true }, signal);

export const similar = (source, signal) => ofScore('similar', source, {}, signal);

export const formats = () => call(address('formats'));

export const pairing = (method) => call(address('phone'), { method });

export const additions = () => call(address('additions'));

export const removeAddition = (id) => call(address('additions', { id }), { method: 'DELETE' });

export const addedSongs = (id) => call(address('additions/songs', { id }));

export const removeSong = (path) => call(address('additions', { path }), { method: 'DELETE' });

// add sends a file or a form of many. onProgress gets the stage, "sending" or "reading", and how much of it is done.
// Only XMLHttpRequest tells how far an upload is.
export function add(name, body, signal, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const lastStep = () => JSON.parse(request.responseText.split('\n').at(-2) ?? '{}');
    request.upload.onprogress = ({ loaded, total }) => onProgress('sending', loaded, total);
    request.onprogress = () => {
      const { progress } = lastStep();
      if (progress) onProgress('reading', progress.done, progress.total);
    };
    request.onloadend = () => {
      const { added, code = 'unreachable', error } = lastStep();
      if (added) resolve(added);
      else reject(new Problem(code, error));
    };
    signal.addEventListener('abort', () => request.abort());
    request.open('POST', address('additions', { name }));
    request.send(body);
  });
}

// latestOnly returns a source of abort signals, each of which cancels the one before.
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
