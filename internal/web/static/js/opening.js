// Cuts a long audio file short without decoding it: a browser decodes all that it is given, and an hour takes gigabytes.

const smallBytes = 500_000; // at the lowest rates in use, this is no more than a few minutes
const mostBytes = 64 * 2 ** 20;
const usualBytesPerSecond = 16_000; // for a file that does not say how long it is
const metadataMilliseconds = 5000;

// opening returns about the first seconds of a file, or undefined if the browser does not take it for sound.
export async function opening(file, seconds) {
  if (file.size <= smallBytes) return file;
  const duration = await durationOf(file);
  if (duration === undefined) return undefined;
  const bytesPerSecond = Number.isFinite(duration) ? file.size / duration : usualBytesPerSecond;
  const bytes = Math.min(Math.ceil(bytesPerSecond * seconds * 1.02), mostBytes);
  if (bytes >= file.size) return file;
  return (await openingOfMP4(file, bytes)) ?? file.slice(0, bytes);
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

// openingOfMP4 shortens the sound, box "mdat", and keeps the table of it, box "moov", which often comes after.
async function openingOfMP4(file, bytes) {
  const boxes = {};
  for (let at = 0, seen = 0; at + 16 <= file.size && seen < 32; seen++) {
    const header = new DataView(await file.slice(at, at + 16).arrayBuffer());
    const type = new TextDecoder().decode(header.buffer.slice(4, 8));
    const short = header.getUint32(0);
    const size = short === 1 ? Number(header.getBigUint64(8)) : short || file.size - at;
    if (at === 0 && type !== 'ftyp') return undefined;
    boxes[type] ??= { at, size };
    at += size;
  }
  const { mdat, moov } = boxes;
  if (!mdat || !moov) return undefined;
  if (moov.at < mdat.at) return file.slice(0, mdat.at + bytes);
  const size = new DataView(new ArrayBuffer(4));
  size.setUint32(0, Math.min(bytes, mdat.size));
  return new Blob([file.slice(0, mdat.at), size, file.slice(mdat.at + 4, mdat.at + size.getUint32(0)), file.slice(moov.at, moov.at + moov.size)]);
}
