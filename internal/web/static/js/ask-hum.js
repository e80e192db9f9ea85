// The Hum tab: one button, a level meter, and the best guess so far.

import { byId, html, setIcon } from './dom.js';
import { guesser } from './guessing.js';
import { maxSeconds, record } from './microphone.js';
import { stopPlaying } from './player.js';
import { wavFile } from './recording.js';
import { chosenOptions, search, showProblem } from './search.js';
import { clock, likelihood } from './words.js';

const meterBars = 60;

export function setUpHum() {
  const [button, hint, time, guessed] = ['record', 'record-hint', 'record-time', 'guess'].map(byId);
  const bars = Array.from({ length: meterBars }, () => html('span'));
  byId('meter').append(...bars);
  const atRest = { hint: hint.textContent, time: time.textContent };
  let take; // ends the recording under way

  function showState(state, words) {
    button.dataset.state = state;
    button.setAttribute('aria-label', state === 'idle' ? 'Start recording' : 'Stop and search');
    setIcon(button, state === 'recording' ? 'stop' : 'mic');
    hint.textContent = words;
  }

  function showLevel(seconds, level) {
    if (button.dataset.state !== 'recording') showState('recording', 'Listening. Press again to search.');
    const bar = bars[Math.min(Math.floor((seconds / maxSeconds) * meterBars), meterBars - 1)];
    bar.className = 'reached';
    bar.style.setProperty('--level', Math.max(level, Number(bar.style.getPropertyValue('--level'))));
    button.style.setProperty('--level', level);
    time.textContent = `${clock(seconds)} of ${clock(maxSeconds)}`;
  }

  function showGuess({ title, confidence, chance }) {
    guessed.className = confidence;
    guessed.replaceChildren(...(title ? [confidence === 'weak' ? 'Nearest so far: ' : 'Sounds like ', html('bdi', {}, title), ` · ${likelihood(chance)}`] : []));
  }

  async function listen() {
    stopPlaying();
    take = new AbortController();
    for (const bar of bars) {
      bar.className = '';
      bar.style.removeProperty('--level');
    }
    showState('waiting', 'Waiting for the microphone…');
    let sure; // the very sound that was enough
    const guess = guesser(chosenOptions(), take.signal, (best, recording) => {
      showGuess(best);
      if (!best.enough || !byId('stop-when-sure').checked) return;
      sure = recording;
      take.abort();
    });
    try {
      const whole = await record(take.signal, (seconds, level, soFar) => [showLevel(seconds, level), guess(seconds, soFar)]);
      const recording = sure ?? whole;
      if (button.offsetParent) search({ label: 'Your recording', body: () => wavFile(recording), recording });
    } catch (problem) {
      showProblem(problem);
    }
    take.abort();
    take = undefined;
    showGuess({});
    showState('idle', atRest.hint);
    time.textContent = atRest.time;
  }

  button.addEventListener('click', () => (take ? take.abort() : listen()));
  // The microphone never stays on behind another tab or view.
  new ResizeObserver(() => button.offsetParent || take?.abort()).observe(button);
}
