// Plays a score: Play and Pause, which Space works too, and the speed and key.

import { html, icon, setIcon } from './dom.js';
import { manner, partsPiece, play, stopPlaying } from './player.js';
import { movedKey, withSigns } from './words.js';

const speeds = [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25];
const shifts = [6, 5, 4, 3, 2, 1, 0, -1, -2, -3, -4, -5, -6];
const earlySeconds = 0.01; // so that rounding does not lose the first note
const endSeconds = 0.25; // playing that stops this near the end has ended

export class Transport {
  #label = html('span', {}, 'Play');
  button = html('button', { class: 'button primary play', title: 'Space', 'aria-keyshortcuts': 'Space', onclick: () => this.toggle() }, icon('play'), this.#label);
  choosers;
  #chosen = { speed: 1, semitones: 0 };
  #time = null; // while it plays

  // showTime is told where the playing is.
  constructor({ key }, mixer, roll, showTime) {
    Object.assign(this, { mixer, roll, showTime });
    const shiftName = (n) => {
      const step = `${n > 0 ? '+' : '−'}${Math.abs(n)}`;
      return n === 0 ? withSigns(key ?? 'Own key') : `${key ? `${movedKey(key, n)} ` : ''}(${step})`;
    };
    this.choosers = [
      this.#chooser('Speed', 'speed', speeds, (speed) => (speed === 1 ? 'Full speed' : `${Math.round(100 * speed)}% speed`)),
      this.#chooser('Key', 'semitones', shifts, shiftName),
    ];
  }

  // takeOver makes everything that is played follow the speed and key that are chosen here.
  takeOver() {
    Object.assign(manner, this.#chosen);
  }

  toggle() {
    if (this.#time === null) this.playFrom(this.roll.startingTime());
    else stopPlaying();
  }

  playFrom(from, to = Infinity) {
    stopPlaying();
    const piece = partsPiece(this.mixer, Math.max(from - earlySeconds, 0));
    this.roll.cue(null);
    play({ ...piece, to: Math.min(to, piece.to) }, (time) => {
      this.showTime(time);
      if (time === null) this.roll.cue(this.#time < piece.to - endSeconds ? this.#time : 0);
      if ((time === null) !== (this.#time === null)) {
        this.#label.textContent = time === null ? 'Play' : 'Pause';
        setIcon(this.button, time === null ? 'play' : 'pause');
      }
      this.#time = time;
    });
  }

  #chooser(label, name, values, nameOf) {
    const onchange = ({ target }) => {
      this.#chosen[name] = Number(target.value);
      this.takeOver();
      if (this.#time !== null) this.playFrom(this.#time);
    };
    return html('select', { class: 'button', name, 'aria-label': label, onchange },
      values.map((value) => html('option', { value, selected: value === this.#chosen[name] && '' }, nameOf(value))));
  }
}

// onSpace leaves the key to a control that was reached by Tab, but not to one that was merely clicked last.
// Take returns whether it had a use for it.
export function onSpace(take) {
  let wasClicked = false;
  addEventListener('pointerdown', () => { wasClicked = true; });
  addEventListener('keydown', (event) => {
    if (event.key === 'Tab') wasClicked = false;
    const isForControl = !wasClicked && event.target.matches('button, select, summary, input');
    if (event.key !== ' ' || event.ctrlKey || event.metaKey || event.altKey || isForControl || !take(event.repeat)) return;
    event.preventDefault();
    if (wasClicked) event.target.blur(); // or some browsers press it as the key comes up
  });
}
