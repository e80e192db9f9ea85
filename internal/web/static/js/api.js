// Calls the server. Every failure is a Problem.

import { Problem } from './problems.js';

export const address = (route, params = {}) => `api/${route}?${new URLSearchParams(params)}`;

// call returns the body of the answer, as "json" or as a "blob". The other options are those of fetch.
export async function call(route, params, { kind = 'json', ...options } = {}) {
  try {
    const response = await fetch(address(route, params), options);
    if (response.ok) return await response[kind]();
    const { code, error } = await response.json();
    throw new Problem(code, error);
  } catch (failure) {
    throw failure instanceof Problem ? failure : new Problem('unreachable');
  }
}

// A source is a score of the index, {path}, or a file that is sent each time, {file}.
export const ofScore = (route, { path, file }, params, options) => (file
  ? call(route, { name: file.name, ...params }, { method: 'POST', body: file, ...options })
  : call(route, { path, ...params }, options));

// callSlow is for an answer that has a line for each step, and its outcome in the last. onProgress gets the stage,
// "sending" or "reading", and how much of it is done. Only XMLHttpRequest tells how far an upload is.
export function callSlow(route, params, { method = 'GET', body, signal }, onProgress) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded, total }) => onProgress('sending', loaded, total);
    request.onprogress = () => {
      const { progress } = lastStep(request.responseText);
      if (progress) onProgress('reading', progress.done, progress.total);
    };
    request.onloadend = () => {
      const step = lastStep(request.responseText);
      if (step.progress || step.code) reject(new Problem(step.code ?? 'unreachable', step.error));
      else resolve(step);
    };
    signal.addEventListener('abort', () => request.abort());
    request.open(method, address(route, params));
    request.send(body);
  });
}

function lastStep(lines) {
  const end = lines.lastIndexOf('\n');
  try {
    return JSON.parse(lines.slice(lines.lastIndexOf('\n', end - 1) + 1, end + 1));
  } catch {
    return { code: 'unreachable' }; // nothing came, or a proxy's page of error
  }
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
