// Turns sound into the WAV that the server reads without ffmpeg.

const rate = 16000; // ample for pitch
const maxSeconds = 300; // the server's limit
const piecesAtOnce = 2;
const energyStride = 7; // so many samples tell which channel is louder as well as all would
const smallBytes = 500_000; // at the lowest rates in use, this is no more than a few minutes
const mostBytes = 64 * 2 ** 20;
const usualBytesPerSecond = 16_000; // for a file that does not say how long it is
const metadataMilliseconds = 5000;
const pieceSeconds = 30;
const rates = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
const samplesPerFrame = 1024;
const headerBytes = 7;
const mostTableBytes = 64 * 2 ** 20;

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
  const bytesAt = async (at, length) => new Uint8Array(await file.slice(at, at + length).arrayBuffer());
  const tag = await bytesAt(0, 10);
  const start = String.fromCharCode(...tag.slice(0, 3)) === 'ID3' ? 10 + tag.slice(6).reduce((size, byte) => size * 128 + byte, 0) : 0;
  const data = await bytesAt(start, 3);
  if (data[0] !== 0xff || (data[1] & 0xe6) !== 0xe2) return undefined;
  const [rateBits, end, cuts] = [0x0c, Math.min(start + bytes, file.size), [start]];
  for (let at = start + bytesInPiece; at < end - bytesInPiece / 2; at += bytesInPiece) {
    const near = await bytesAt(at, 4096);
    const frame = near.findIndex((byte, i) => byte === 0xff && near[i + 1] === data[1] && ((near[i + 2] ^ data[2]) & rateBits) === 0);
    if (frame >= 0) cuts.push(at + frame);
  }
  return cuts.map((cut, i) => file.slice(cut, cuts[i + 1] ?? end));
}

const read = async (file, from, to) => new DataView(await file.slice(from, to).arrayBuffer());

const typeAt = (view, at) => String.fromCharCode(...[0, 1, 2, 3].map((i) => view.getUint8(at + i)));

// piecesOfMP4 takes the start of the AAC sound out of a voice memo or a video. Such a file cannot simply be cut, as its
// table of frames is in one piece and often comes last. Each frame gets an ADTS header, and then stands alone.
// It returns undefined for any other kind of file or sound, and throws on a damaged table.
export async function piecesOfMP4(file, seconds, pieceSeconds) {
  const movie = await movieBox(file);
  const media = movie && boxes(movie, 'trak').flatMap((track) => boxes(track, 'mdia')).find((box) => typeAt(boxes(box, 'hdlr')[0], 8) === 'soun');
  const table = media && boxes(boxes(media, 'minf')[0], 'stbl')[0];
  const format = table && formatOf(boxes(table, 'stsd')[0]);
  if (!format) return undefined;
  const framesIn = (time) => Math.ceil((time * rates[format.rate]) / samplesPerFrame);
  const [frames, pieces] = [framesOf(table, framesIn(seconds)), []];
  while (frames.length > 0) pieces.push(await adts(file, frames.splice(0, framesIn(pieceSeconds)), format));
  return pieces.length > 0 ? pieces : undefined; // a file in fragments has no table, and can be cut
}

async function movieBox(file) {
  for (let at = 0, seen = 0; at + 16 <= file.size && seen < 32; seen++) {
    const header = await read(file, at, at + 16);
    if (at === 0 && typeAt(header, 4) !== 'ftyp') break;
    const size = header.getUint32(0) === 1 ? Number(header.getBigUint64(8)) : header.getUint32(0) || file.size;
    if (typeAt(header, 4) === 'moov' && size <= mostTableBytes) return read(file, at + 8, at + size);
    at += size;
  }
  return undefined;
}

// boxes returns the contents of the boxes of one type within another.
function boxes(parent, type) {
  const found = [];
  for (let at = 0, size; at + 8 <= parent.byteLength && (size = parent.getUint32(at)) >= 8; at += size) {
    if (typeAt(parent, at + 4) === type) found.push(new DataView(parent.buffer, parent.byteOffset + at + 8, size - 8));
  }
  return found;
}

// formatOf reads the AudioSpecificConfig, which lies three descriptors deep in the box "esds".
function formatOf(description) {
  let at = 0;
  while (at + 4 <= description.byteLength && typeAt(description, at) !== 'esds') at++;
  if (at + 4 > description.byteLength) return undefined;
  at += 8;
  for (const fieldBytes of [3, 13, 0]) {
    do at++; while (description.getUint8(at) & 0x80); // past the tag and a length of any width
    at += 1 + fieldBytes;
  }
  const bits = description.getUint16(at);
  const [kind, rate, channels] = [bits >> 11, (bits >> 7) & 15, (bits >> 3) & 15];
  const isLowComplexity = [2, 5, 29].includes(kind); // high-efficiency AAC only adds to it
  return isLowComplexity && rates[rate] && channels > 0 && channels < 8 ? { rate, channels } : undefined;
}

// framesOf finds the first frames in the file. They lie in chunks, and runs of chunks hold equally many.
function framesOf(table, most) {
  const [[sizes], [runs], [offsets], [longOffsets]] = ['stsz', 'stsc', 'stco', 'co64'].map((type) => boxes(table, type));
  const [frames, count] = [[], Math.min(most, sizes.getUint32(8))];
  for (let chunk = 0, run = 0; frames.length < count; chunk++) {
    if (run + 1 < runs.getUint32(4) && runs.getUint32(20 + 12 * run) === chunk + 1) run++;
    let at = offsets ? offsets.getUint32(8 + 4 * chunk) : Number(longOffsets.getBigUint64(8 + 8 * chunk));
    for (let left = runs.getUint32(12 + 12 * run); left > 0 && frames.length < count; left--) {
      const size = sizes.getUint32(4) || sizes.getUint32(12 + 4 * frames.length);
      frames.push({ at, size });
      at += size;
    }
  }
  return frames;
}

async function adts(file, frames, { rate, channels }) {
  const { buffer } = await read(file, frames[0].at, frames.at(-1).at + frames.at(-1).size);
  return new Blob(frames.flatMap(({ at, size }) => {
    const length = headerBytes + size;
    const header = Uint8Array.of(0xff, 0xf1, 0x40 | (rate << 2) | (channels >> 2), (channels << 6) | (length >> 11), length >> 3, (length << 5) | 0x1f, 0xfc);
    return [header, new Uint8Array(buffer, at - frames[0].at, size)];
  }));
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
