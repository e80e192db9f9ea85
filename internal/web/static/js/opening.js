// Cuts a long audio file short without decoding it: a browser decodes all that it is given, and an hour takes gigabytes.

import { piecesOfMP4 } from './mp4.js';

const smallBytes = 500_000; // at the lowest rates in use, this is no more than a few minutes
const mostBytes = 64 * 2 ** 20;
const usualBytesPerSecond = 16_000; // for a file that does not say how long it is
const metadataMilliseconds = 5000;
const pieceSeconds = 30;

// opening returns about the first seconds of a file, in pieces that can each be decoded.
// There are none if the browser does not take it for sound.
export async function opening(file, seconds) {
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
