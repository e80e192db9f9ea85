// Records from the microphone.

import { Problem } from './problems.js';
import { fromChunks } from './recording.js';

export const maxSeconds = 30;

// What helps speech harms music: these filters take a held note for noise, and flatten a piano's attack.
const unprocessed = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

const problemCodes = { NotAllowedError: 'mic-denied', SecurityError: 'mic-denied', NotFoundError: 'mic-missing' };

// record returns an AudioBuffer when the signal aborts, the time is up or the microphone is unplugged.
// Meanwhile onSound gets the seconds so far, a loudness from 0 to 1, and a function that gives the recording so far.
export async function record(signal, onSound) {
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
