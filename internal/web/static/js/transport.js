// Plays a score: Play and Pause, which Space works too, the speed and key, and the parts to solo and to mute.

import { html, hue, icon, setIcon } from './dom.js';
import { manner, partsPiece, play, stopPlaying } from './player.js';
import { movedKey, withSigns } from './words.js';

const speeds = [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25];
const shifts = [6, 5, 4, 3, 2, 1, 0, -1, -2, -3, -4, -5, -6];
const earlySeconds = 0.01; // so that rounding does not lose the first note
const endSeconds = 0.25; // playing that stops this near the end has ended
const leastShare = 0.2; // of the melody's notes, for a part to be said to carry it
const violet = 250;
const accompanimentVolume = 0.5;

// transportOf makes the button and the choosers that play a score. showTime is told where the playing is.
export function transportOf({ key }, mixer, roll, showTime) {
  const label = html('span', {}, 'Play');
  const button = html('button', { class: 'button primary play', title: 'Space', 'aria-keyshortcuts': 'Space', onclick: toggle }, icon('play'), label);
  const chosen = { speed: 1, semitones: 0 };
  let now = null; // while it plays

  // takeOver makes everything that is played follow the speed and key that are chosen here.
  const takeOver = () => Object.assign(manner, chosen);

  function toggle() {
    if (now === null) playFrom(roll.startingTime());
    else stopPlaying();
  }

  function playFrom(from, to = Infinity) {
    stopPlaying();
    const piece = partsPiece(mixer, Math.max(from - earlySeconds, 0));
    roll.cue(null);
    play({ ...piece, to: Math.min(to, piece.to) }, (time) => {
      showTime(time);
      if (time === null) roll.cue(now < piece.to - endSeconds ? now : 0);
      if ((time === null) !== (now === null)) {
        label.textContent = time === null ? 'Play' : 'Pause';
        setIcon(button, time === null ? 'play' : 'pause');
      }
      now = time;
    });
  }

  function chooser(title, name, values, nameOf) {
    const onchange = ({ target }) => {
      chosen[name] = Number(target.value);
      takeOver();
      if (now !== null) playFrom(now);
    };
    return html('select', { class: 'button', name, 'aria-label': title, onchange },
      values.map((value) => html('option', { value, selected: value === chosen[name] && '' }, nameOf(value))));
  }

  const choosers = [chooser('Speed', 'speed', speeds, speedName), chooser('Key', 'semitones', shifts, (n) => shiftName(key, n))];
  return { button, choosers, takeOver, toggle, playFrom };
}

const speedName = (speed) => (speed === 1 ? 'Full speed' : `${Math.round(100 * speed)}% speed`);

function shiftName(key, n) {
  const step = `${n > 0 ? '+' : '−'}${Math.abs(n)}`;
  return n === 0 ? withSigns(key ?? 'Own key') : `${key ? `${movedKey(key, n)} ` : ''}(${step})`;
}

// A Mixer gives each part a colour and a volume, and fires "change" when the volumes do.
export class Mixer extends EventTarget {
  constructor(parts) {
    super();
    this.parts = parts.map((part, i) => ({
      ...part, isMelody: parts.length > 1 && part.tune >= leastShare, hue: hue(violet, i), solo: false, mute: false,
    }));
  }

  volume(part) {
    const hasSolo = this.parts.some(({ solo }) => solo);
    if (hasSolo) return part.solo ? 1 : 0;
    if (part.mute) return 0;
    return part.isMelody || !this.parts.some(({ isMelody }) => isMelody) ? 1 : accompanimentVolume;
  }

  // Solo and mute exclude each other within a part.
  toggle(part, setting) {
    Object.assign(part, { solo: false, mute: false, [setting]: !part[setting] });
    this.dispatchEvent(new Event('change'));
  }
}

export function partList(mixer) {
  return html('ul', { class: 'parts' }, mixer.parts.toSorted((a, b) => b.isMelody - a.isMelody).map((part) => partRow(mixer, part)));
}

function partRow(mixer, part) {
  const buttons = ['Solo', 'Mute'].map((label) => html('button', {
    class: `button quiet ${label.toLowerCase()}`, 'aria-pressed': 'false', 'aria-label': `${label} ${part.name}`,
    onclick: () => mixer.toggle(part, label.toLowerCase()),
  }, label));
  const row = html('li', { class: part.isMelody ? 'melody' : null, '--hue': part.hue },
    html('i'), html('bdi', { title: part.name }, part.name),
    part.isMelody && html('span', { class: 'tag', title: `It plays ${Math.round(part.tune * 100)}% of the melody` }, 'melody'),
    buttons);
  mixer.addEventListener('change', () => {
    [part.solo, part.mute].forEach((isOn, i) => buttons[i].setAttribute('aria-pressed', isOn));
    row.classList.toggle('silent', mixer.volume(part) === 0);
  });
  return row;
}
