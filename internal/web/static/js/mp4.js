// Takes the start of the AAC sound out of an MP4 file, such as a voice memo or a video. Such a file cannot simply be
// cut, as its table of frames is in one piece and often comes last. Each frame gets an ADTS header, and then stands alone.

const rates = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
const samplesPerFrame = 1024;
const headerBytes = 7;
const mostTableBytes = 64 * 2 ** 20;

const read = async (file, from, to) => new DataView(await file.slice(from, to).arrayBuffer());

const typeAt = (view, at) => String.fromCharCode(...[0, 1, 2, 3].map((i) => view.getUint8(at + i)));

// piecesOfMP4 returns undefined for any other kind of file or sound, and throws on a damaged table.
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
