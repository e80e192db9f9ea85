// Spells pitches, times and numbers as the command line does.

const noteNames = ['C', 'C#', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'Ab', 'A', 'Bb', 'B'];

export const noteName = (pitch) => noteNames[pitch % 12] + (Math.floor(pitch / 12) - 1);

export const isBlackKey = (pitch) => noteNames[pitch % 12].length > 1;

export const withSigns = (name) => name.replaceAll('#', '♯').replaceAll('b', '♭');

export const spokenName = (pitch) => noteName(pitch).replace('#', ' sharp ').replace('b', ' flat ');

export const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;

export const count = (n, noun, plural = `${noun}s`) => `${n.toLocaleString('en')} ${n === 1 ? noun : plural}`;

export const sentence = (words) => `${words.replace(/^./, (first) => first.toUpperCase())}.`;

export const size = (bytes) => (bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} KB` : `${(bytes / 2 ** 20).toLocaleString('en', { maximumFractionDigits: 1 })} MB`);

// shortPath keeps a file's name and its folder.
export const shortPath = (path) => path.replace(/^added:/, '').split(/[\\/]/).slice(-2).join('/');

export function opening(names, most = 12) {
  return names.slice(0, most).map(withSigns).join(' ') + (names.length > most ? ' …' : '');
}
