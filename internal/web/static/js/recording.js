// Turns sound into the WAV that the server reads without ffmpeg.

import { opening } from './opening.js';

const rate = 16000; // ample for pitch
const maxSeconds = 300; // the server's limit

// decode reads the start of any audio file that the browser can, and returns undefined for any other file.
export async function decode(file) {
  let decoded;
  try {
    decoded = await new OfflineAudioContext(1, 1, rate).decodeAudioData(await (await opening(file, maxSeconds)).arrayBuffer());
  } catch {
    return undefined;
  }
  const channels = Array.from({ length: decoded.numberOfChannels }, (_, i) => decoded.getChannelData(i).subarray(0, maxSeconds * rate));
  // One channel may be silent, or cancel the other in a mix.
  const energies = channels.map((samples) => samples.reduce((sum, sample) => sum + sample * sample, 0));
  return bufferOf(channels[energies.indexOf(Math.max(...energies))], rate);
}

// fromChunks joins what a microphone gave.
export function fromChunks(chunks, sampleRate) {
  const samples = new Float32Array(Math.max(1, chunks.reduce((sum, chunk) => sum + chunk.length, 0)));
  let filled = 0;
  for (const chunk of chunks) {
    samples.set(chunk, filled);
    filled += chunk.length;
  }
  const context = new OfflineAudioContext(1, Math.ceil((samples.length * rate) / sampleRate), rate);
  const source = new AudioBufferSourceNode(context, { buffer: bufferOf(samples, sampleRate) });
  source.connect(context.destination);
  source.start();
  return context.startRendering();
}

function bufferOf(samples, sampleRate) {
  const buffer = new AudioBuffer({ length: samples.length, sampleRate });
  buffer.copyToChannel(samples, 0);
  return buffer;
}

// wavFile writes 16-bit mono, raised to full scale so that a quiet recording keeps its detail.
export function wavFile(buffer) {
  const samples = buffer.getChannelData(0);
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0.01);
  const data = new Int16Array(samples.length);
  for (let i = 0; i < data.length; i++) data[i] = Math.round((samples[i] / peak) * 32767);
  const [pcm, mono, bytesPerSample] = [1, 1, 2];
  return new Blob([
    'RIFF', Uint32Array.of(36 + data.byteLength), 'WAVE',
    'fmt ', Uint32Array.of(16), Uint16Array.of(pcm, mono),
    Uint32Array.of(buffer.sampleRate, buffer.sampleRate * bytesPerSample), Uint16Array.of(bytesPerSample, 16),
    'data', Uint32Array.of(data.byteLength), data,
  ]);
}
