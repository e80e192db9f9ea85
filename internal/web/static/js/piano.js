// The on-screen keyboard, which the computer's keys play too.

import { html, moveAmong } from './dom.js';
import { isBlackKey, noteName, spokenName } from './words.js';

// Keys go by their place, so that every layout has the white notes on its home row.
const letters = [...'AWSEDFTGYHUJKOLP;'];
const codes = letters.map((letter) => (letter === ';' ? 'Semicolon' : `Key${letter}`));
const keysBelowC = 5; // many tunes start on the fifth below
const [lowestC, highestC] = [24, 96];
const tapMilliseconds = 200;

export class Piano {
  #element;
  #player;
  #c = 60; // the pitch of the A key
  #keys = [];
  #held = new Map(); // pitches by pointer or key code, since the octave may change while one is down

  // The player has press(pitch) and release(pitch).
  constructor(element, player) {
    this.#element = element;
    this.#player = player;
    this.#draw();
    element.addEventListener('keydown', (event) => this.#moveFocus(event));
    for (const type of ['pointerup', 'pointercancel']) addEventListener(type, ({ pointerId }) => this.#lift(pointerId));
    addEventListener('keyup', ({ code }) => this.#lift(code));
    addEventListener('blur', () => this.#held.forEach((_, finger) => this.#lift(finger)));
  }

  shiftOctave(octaves) {
    const focused = this.#keys.indexOf(document.activeElement);
    this.#c = Math.min(highestC, Math.max(lowestC, this.#c + 12 * octaves));
    this.#draw();
    this.#keys[focused]?.focus();
  }

  // playKey reports whether a key of the computer is one of the piano's.
  playKey({ code, repeat }) {
    const step = codes.indexOf(code);
    if (step >= 0 && !repeat) this.#put(code, this.#c + step);
    return step >= 0;
  }

  light(pitch, isDown) {
    this.#keys[pitch - this.#c + keysBelowC]?.classList.toggle('down', isDown);
  }

  #put(finger, pitch) {
    this.#held.set(finger, pitch);
    this.#player.press(pitch);
  }

  #lift(finger) {
    if (this.#held.has(finger)) this.#player.release(this.#held.get(finger));
    this.#held.delete(finger);
  }

  #draw() {
    this.#keys = Array.from({ length: keysBelowC + letters.length }, (_, i) => this.#drawKey(i - keysBelowC));
    this.#element.replaceChildren(...this.#keys);
  }

  #drawKey(step) {
    const pitch = this.#c + step;
    return html('button', {
      class: isBlackKey(pitch) ? 'black' : 'white', 'aria-label': spokenName(pitch), tabindex: step === 0 ? 0 : -1,
      onpointerdown: ({ pointerId, button }) => button === 0 && this.#put(pointerId, pitch),
      onclick: ({ detail }) => detail === 0 && this.#tap(pitch), // by Space or a screen reader
    }, html('kbd', { 'aria-hidden': 'true' }, letters[step] ?? ''), html('span', {}, pitch % 12 === 0 ? noteName(pitch) : ''));
  }

  #tap(pitch) {
    this.#player.press(pitch);
    setTimeout(() => this.#player.release(pitch), tapMilliseconds);
  }

  #moveFocus(event) {
    const next = moveAmong(this.#keys, event);
    if (!next) return;
    event.preventDefault();
    for (const key of this.#keys) key.tabIndex = key === next ? 0 : -1;
    next.focus();
  }
}
