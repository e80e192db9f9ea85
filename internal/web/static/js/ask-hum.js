// The Hum tab: one button, a level meter, and the best guess so far. The server says when it has heard enough.

import * as api from './api.js';
import { byId, html, setIcon } from './dom.js';
import { stopPlaying } from './player.js';
import { Problem } from './problems.js';
import { fromChunks, wavFile } from './recording.js';
import { chosenOptions, search, showProblem } from './search.js';
import { clock, likelihood } from './words.js';

const maxSeconds = 30;
const meterBars = 60;
const secondsBetweenGuesses = 1;

// What helps speech harms music: these filters take a held note for noise, and flatten a piano's attack.
const unprocessed = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

const problemCodes = { NotAllowedError: 'mic-denied', SecurityError: 'mic-denied', NotFoundError: 'mic-missing' };

const [button, hint, meter, time, guessed] = ['record', 'record-hint', 'meter', 'record-time', 'guess'].map(byId);
const atRest = { hint: hint.textContent, time: time.textContent };
let take; // ends the recording under way

const clearMeter = () => meter.replaceChildren(...Array.from({ length: meterBars }, () => html('span')));

function showState(state, words) {
  button.dataset.state = state;
  button.setAttribute('aria-label', state === 'idle' ? 'Start recording' : 'Stop and search');
  setIcon(button, state === 'recording' ? 'stop' : 'mic');
  hint.textContent = words;
}

function showLevel(seconds, level) {
  if (button.dataset.state !== 'recording') showState('recording', 'Listening. Press again to search.');
  const bar = meter.children[Math.min(Math.floor((seconds / maxSeconds) * meterBars), meterBars - 1)];
  bar.className = 'reached';
  bar.style.setProperty('--level', Math.max(level, Number(bar.style.getPropertyValue('--level'))));
  button.style.setProperty('--level', level);
  time.textContent = `${clock(seconds)} of ${clock(maxSeconds)}`;
}

function showGuess({ title, confidence, chance }) {
  guessed.className = confidence;
  guessed.replaceChildren(...(title ? [confidence === 'weak' ? 'Nearest so far: ' : 'Sounds like ', html('bdi', {}, title), ` · ${likelihood(chance)}`] : []));
}

// record returns an AudioBuffer when the signal aborts, the time is up or the microphone is unplugged.
// Meanwhile onSound gets the seconds so far, a loudness from 0 to 1, and a function that gives the recording so far.
async function record(signal, onSound) {
  if (!navigator.mediaDevices) throw new Problem('mic-insecure');
  const context = new AudioContext();
  let stream;
  try {
    await context.audioWorklet.addModule(new URL('capture-worklet.js', import.meta.url));
    stream = await navigator.mediaDevices.getUserMedia({ audio: unprocessed });
    return fromChunks(await capture(context, stream, signal, onSound), context.sampleRate);
  } catch (failure) {
    throw new Problem(problemCodes[failure.name] ?? 'mic-failed');
  } finally {
    stream?.getTracks().forEach((track) => track.stop());
    context.close();
  }
}

function capture(context, stream, signal, onSound) {
  const node = new AudioWorkletNode(context, 'capture', { channelCount: 1, channelCountMode: 'explicit' });
  context.createMediaStreamSource(stream).connect(node).connect(context.destination);
  context.resume();
  return new Promise((resolve) => {
    const chunks = [];
    const finish = () => {
      node.port.onmessage = null;
      resolve(chunks);
    };
    node.port.onmessage = ({ data }) => {
      const seconds = (chunks.push(data) * data.length) / context.sampleRate;
      onSound(seconds, loudness(data), () => fromChunks(chunks, context.sampleRate));
      if (seconds >= maxSeconds) finish();
    };
    stream.getAudioTracks()[0].addEventListener('ended', finish);
    signal.addEventListener('abort', finish);
    if (signal.aborted) finish();
  });
}

// loudness spreads the 60 decibels below full scale from 0 to 1.
function loudness(samples) {
  const power = samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length;
  return Math.min(1, Math.max(0, 1 + (10 * Math.log10(power)) / 60));
}

// guesser returns a function to call whenever there is more sound. One guess is under way at a time.
function guesser(options, signal, onGuess) {
  let [due, previous] = [secondsBetweenGuesses, ''];
  return async (seconds, soFar) => {
    if (seconds < due) return;
    due = Infinity;
    try {
      const recording = await soFar();
      const guess = await api.call('guess', { ...options, previous }, { method: 'POST', body: wavFile(recording), signal });
      [due, previous] = [seconds + secondsBetweenGuesses, guess.path];
      if (!signal.aborted) onGuess(guess, recording);
    } catch {
      // Guessing ends here. The search that follows the recording will say what is wrong.
    }
  };
}

async function listen() {
  stopPlaying();
  take = new AbortController();
  clearMeter();
  showState('waiting', 'Waiting for the microphone…');
  let sure; // the very sound that was enough
  const guess = guesser(chosenOptions(), take.signal, (best, recording) => {
    showGuess(best);
    if (!best.enough || !byId('stop-when-sure').checked) return;
    sure = recording;
    take.abort();
  });
  try {
    const whole = await record(take.signal, (seconds, level, soFar) => [showLevel(seconds, level), guess(seconds, soFar)]);
    const recording = sure ?? whole;
    if (button.offsetParent) search({ label: 'Your recording', body: () => wavFile(recording), recording });
  } catch (problem) {
    showProblem(problem);
  }
  take.abort();
  take = undefined;
  showGuess({});
  showState('idle', atRest.hint);
  time.textContent = atRest.time;
}

clearMeter();
button.addEventListener('click', () => (take ? take.abort() : listen()));
// The microphone never stays on behind another tab or view.
new ResizeObserver(() => button.offsetParent || take?.abort()).observe(button);
