// Turns sound into the WAV that the server reads without ffmpeg.

import { piecesOfMP4 } from './mp4.js';

const rate = 16000; // ample for pitch
const maxSeconds = 300; // the server's limit
const piecesAtOnce = 2;
const energyStride = 7; // so many samples tell which channel is louder as well as all would
const smallBytes = 500_000; // at the lowest rates in use, this is no more than a few minutes
const mostBytes = 64 * 2 ** 20;
const usualBytesPerSecond = 16_000; // for a file that does not say how long it is
const metadataMilliseconds = 5000;
const pieceSeconds = 30;

// decode reads the start of any audio file that the browser can, and returns undefined for any other file.
export async function decode(file) {
  const decoder = new OfflineAudioContext(1, 1, rate);
  const decodeOrSkip = (piece) => piece.arrayBuffer().then((bytes) => decoder.decodeAudioData(bytes)).catch(() => []);
  const [pieces, decoded] = [await firstPieces(file, maxSeconds).catch(() => []), []];
  while (pieces.length > 0) decoded.push(...(await Promise.all(pieces.splice(0, piecesAtOnce).map(decodeOrSkip))).flat());
  if (decoded.length === 0) return undefined;
  // One channel may be silent, or cancel the other in a mix.
  return joined(decoded.map(loudestChannel), rate, maxSeconds * rate);
}

// firstPieces cuts about the first seconds from a file, in pieces that can each be decoded: a browser decodes all that it is given,
// and an hour takes gigabytes. There are none if the browser does not take it for sound.
async function firstPieces(file, seconds) {
  if (file.size <= smallBytes) return [file];
  const duration = await durationOf(file);
  if (duration === undefined) return [];
  const bytesPerSecond = Number.isFinite(duration) ? file.size / duration : usualBytesPerSecond;
  const bytes = Math.min(Math.ceil(bytesPerSecond * seconds * 1.02), mostBytes);
  if (bytes >= file.size && duration < 2 * pieceSeconds) return [file];
  return (await piecesOfMP3(file, bytes, Math.ceil(bytesPerSecond * pieceSeconds))) ??
    (await piecesOfMP4(file, seconds, pieceSeconds)) ?? [file.slice(0, bytes)];
}

// piecesOfMP3 cuts where a frame starts as the first one does. Decoded apart, the pieces need a tenth of the memory.
async function piecesOfMP3(file, bytes, bytesInPiece) {
  const read = async (at, length) => new Uint8Array(await file.slice(at, at + length).arrayBuffer());
  const tag = await read(0, 10);
  const start = String.fromCharCode(...tag.slice(0, 3)) === 'ID3' ? 10 + tag.slice(6).reduce((size, byte) => size * 128 + byte, 0) : 0;
  const data = await read(start, 3);
  if (data[0] !== 0xff || (data[1] & 0xe6) !== 0xe2) return undefined;
  const [rateBits, end, cuts] = [0x0c, Math.min(start + bytes, file.size), [start]];
  for (let at = start + bytesInPiece; at < end - bytesInPiece / 2; at += bytesInPiece) {
    const near = await read(at, 4096);
    const frame = near.findIndex((byte, i) => byte === 0xff && near[i + 1] === data[1] && ((near[i + 2] ^ data[2]) & rateBits) === 0);
    if (frame >= 0) cuts.push(at + frame);
  }
  return cuts.map((cut, i) => file.slice(cut, cuts[i + 1] ?? end));
}

function durationOf(file) {
  const audio = Object.assign(new Audio(), { preload: 'metadata', src: URL.createObjectURL(file) });
  return new Promise((resolve) => {
    audio.onloadedmetadata = () => resolve(audio.duration);
    audio.onerror = () => resolve(undefined);
    setTimeout(resolve, metadataMilliseconds, Infinity); // some phones load nothing until it is played
  }).finally(() => {
    URL.revokeObjectURL(audio.src);
    audio.removeAttribute('src');
    audio.load();
  });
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
