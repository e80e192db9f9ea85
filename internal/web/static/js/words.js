// Spells pitches, times and numbers as the command line does.

const noteNames = ['C', 'C#', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'Ab', 'A', 'Bb', 'B'];

export const noteName = (pitch) => noteNames[pitch % 12] + (Math.floor(pitch / 12) - 1);

export const isBlackKey = (pitch) => noteNames[pitch % 12].length > 1;

export const withSigns = (name) => name.replaceAll('#', '♯').replaceAll('b', '♭');

const tonics = { major: 'C Db D Eb E F F# G Ab A Bb B'.split(' '), minor: 'C C# D Eb E F F# G G# A Bb B'.split(' ') };

// movedKey transposes a key such as "F# minor".
export function movedKey(key, semitones) {
  const [[letter, sign], mode] = key.split(' ');
  const tonic = noteNames.indexOf(letter) + ({ '#': 1, b: -1 }[sign] ?? 0);
  return `${withSigns(tonics[mode][(tonic + semitones + 24) % 12])} ${mode}`;
}

// likelihood never claims certainty either way.
export const likelihood = (chance) => (chance < 0.01 ? 'under 1% likely' : `${Math.min(99, Math.round(100 * chance))}% likely`);

export const spokenName = (pitch) => noteName(pitch).replace('#', ' sharp ').replace('b', ' flat ');

export const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;

export const count = (n, noun, plural = `${noun}s`) => `${n.toLocaleString('en')} ${n === 1 ? noun : plural}`;

export const sentence = (words) => `${words.replace(/^./, (first) => first.toUpperCase())}.`;

export const size = (bytes) => (bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} KB` : `${(bytes / 2 ** 20).toLocaleString('en', { maximumFractionDigits: 1 })} MB`);

// shortPath keeps a file's name and its folder.
export const shortPath = (path) => path.replace(/^added:/, '').split(/[\\/]/).slice(-2).join('/');

export const opening = (names, most = 12) => names.slice(0, most).map(withSigns).join(' ') + (names.length > most ? ' …' : '');
