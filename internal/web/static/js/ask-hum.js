// The Hum tab: one button and a level meter.

import { byId, html, setIcon } from './dom.js';
import { maxSeconds, record } from './microphone.js';
import { stopPlaying } from './player.js';
import { wavFile } from './recording.js';
import { search, showProblem } from './search.js';
import { clock } from './words.js';

const meterBars = 60;

export function setUpHum() {
  const [button, hint, time] = ['record', 'record-hint', 'record-time'].map(byId);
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

  async function listen() {
    stopPlaying();
    take = new AbortController();
    for (const bar of bars) {
      bar.className = '';
      bar.style.removeProperty('--level');
    }
    showState('waiting', 'Waiting for the microphone…');
    try {
      const recording = await record(take.signal, showLevel);
      if (button.offsetParent) search({ label: 'Your recording', body: () => wavFile(recording), recording });
    } catch (problem) {
      showProblem(problem);
    }
    take = undefined;
    showState('idle', atRest.hint);
    time.textContent = atRest.time;
  }

  button.addEventListener('click', () => (take ? take.abort() : listen()));
  // The microphone never stays on behind another tab or view.
  new ResizeObserver(() => button.offsetParent || take?.abort()).observe(button);
}
