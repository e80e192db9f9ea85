// Asks for the best guess while a recording goes on. The server says when it has heard enough.

import * as api from './api.js';
import { wavFile } from './recording.js';

const secondsBetween = 1;

// guesser returns a function to call whenever there is more sound. One guess is under way at a time.
export function guesser(options, signal, onGuess) {
  let [due, previous] = [secondsBetween, ''];
  return async (seconds, soFar) => {
    if (seconds < due) return;
    due = Infinity;
    try {
      const recording = await soFar();
      const guess = await api.guess(wavFile(recording), { ...options, previous }, signal);
      [due, previous] = [seconds + secondsBetween, guess.path];
      if (!signal.aborted) onGuess(guess, recording);
    } catch {
      // Guessing ends here. The search that follows the recording will say what is wrong.
    }
  };
}
