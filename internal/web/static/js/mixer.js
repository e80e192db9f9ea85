// The parts of a score, with the melody marked, to solo and to mute.

import { html, hue } from './dom.js';

const leastShare = 0.2; // of the melody's notes, for a part to be said to carry it
const violet = 250;
const accompanimentVolume = 0.5;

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
