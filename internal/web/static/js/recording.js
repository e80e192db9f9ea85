// Turns sound into the WAV that the server reads without ffmpeg.

import { opening } from './opening.js';

const rate = 16000; // ample for pitch
const maxSeconds = 300; // the server's limit
const piecesAtOnce = 2;
const energyStride = 7; // so many samples tell which channel is louder as well as all would

// decode reads the start of any audio file that the browser can, and returns undefined for any other file.
export async function decode(file) {
  const decoder = new OfflineAudioContext(1, 1, rate);
  const decodeOrSkip = (piece) => piece.arrayBuffer().then((bytes) => decoder.decodeAudioData(bytes)).catch(() => []);
  const [pieces, decoded] = [await opening(file, maxSeconds).catch(() => []), []];
  while (pieces.length > 0) decoded.push(...(await Promise.all(pieces.splice(0, piecesAtOnce).map(decodeOrSkip))).flat());
  if (decoded.length === 0) return undefined;
  // One channel may be silent, or cancel the other in a mix.
  return joined(decoded.map(loudestChannel), rate, maxSeconds * rate);
}

function loudestChannel(buffer) {
  const channels = Array.from({ length: buffer.numberOfChannels }, (_, i) => buffer.getChannelData(i));
  const energies = channels.map((samples) => {
    let energy = 0;
    for (let i = 0; i < samples.length; i += energyStride) energy += samples[i] * samples[i];
    return energy;
  });
  return channels[energies.indexOf(Math.max(...energies))];
}

function joined(chunks, sampleRate, most = Infinity) {
  const length = Math.min(most, Math.max(1, chunks.reduce((sum, chunk) => sum + chunk.length, 0)));
  const buffer = new AudioBuffer({ length, sampleRate });
  let filled = 0;
  for (const chunk of chunks) {
    if (filled < length) buffer.copyToChannel(chunk, 0, filled);
    filled += chunk.length;
  }
  return buffer;
}

// fromChunks joins what a microphone gave.
export function fromChunks(chunks, sampleRate) {
  const buffer = joined(chunks, sampleRate);
  const context = new OfflineAudioContext(1, Math.ceil((buffer.length * rate) / sampleRate), rate);
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.start();
  return context.startRendering();
}

// wavFile writes 16-bit mono, raised to full scale so that a quiet recording keeps its detail.
export function wavFile(buffer) {
  const samples = buffer.getChannelData(0);
  let peak = 0.01;
  for (let i = 0; i < samples.length; i++) peak = Math.max(peak, Math.abs(samples[i]));
  const data = new Int16Array(samples.length);
  for (let i = 0; i < data.length; i++) data[i] = samples[i] * (32767 / peak);
  const [pcm, mono, bytesPerSample] = [1, 1, 2];
  return new Blob([
    'RIFF', Uint32Array.of(36 + data.byteLength), 'WAVE',
    'fmt ', Uint32Array.of(16), Uint16Array.of(pcm, mono),
    Uint32Array.of(buffer.sampleRate, buffer.sampleRate * bytesPerSample), Uint16Array.of(bytesPerSample, 16),
    'data', Uint32Array.of(data.byteLength), data,
  ]);
}
