// Writes notes as a Standard MIDI File of one track.

const ticksPerBeat = 500; // at the default 120 beats a minute, a tick is a millisecond
const [noteOff, noteOn, velocity] = [0x80, 0x90, 80];
const endOfTrack = [0, 0xff, 0x2f, 0];

export function midiFile(notes) {
  const tickOf = (seconds) => Math.round((seconds - notes[0].start) * 1000);
  const events = notes.flatMap(({ pitch, start, end }) => [
    { tick: tickOf(start), status: noteOn, pitch },
    { tick: Math.max(tickOf(end), tickOf(start) + 1), status: noteOff, pitch },
  ]).sort((a, b) => a.tick - b.tick || a.status - b.status);
  const track = events.flatMap(({ tick, status, pitch }, i) =>
    [...variableLength(tick - (events[i - 1]?.tick ?? 0)), status, pitch, velocity]).concat(endOfTrack);
  const [format, tracks] = [0, 1];
  return new Blob([
    'MThd', bigEndian(6, 4), bigEndian(format, 2), bigEndian(tracks, 2), bigEndian(ticksPerBeat, 2),
    'MTrk', bigEndian(track.length, 4), Uint8Array.from(track),
  ], { type: 'audio/midi' });
}

const bigEndian = (value, length) => Uint8Array.from({ length }, (_, i) => value >>> (8 * (length - 1 - i)));

function variableLength(value) {
  const bytes = [value & 0x7f];
  while ((value >>>= 7) > 0) bytes.unshift((value & 0x7f) | 0x80);
  return bytes;
}
