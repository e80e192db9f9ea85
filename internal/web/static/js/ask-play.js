// The Play tab: notes from the screen, the computer's keys or a MIDI keyboard.

import { byId, focusAlone, html, onArrows } from './dom.js';
import { midiFile } from './download.js';
import { strike } from './player.js';
import { search, typedQuestion } from './search.js';
import { isBlackKey, noteName, spokenName, withSigns } from './words.js';

// Keys go by their place, so that every layout has the white notes on its home row.
const letters = [...'AWSEDFTGYHUJKOLP;'];
const codes = letters.map((letter) => (letter === ';' ? 'Semicolon' : `Key${letter}`));
const keysBelowC = 5; // many tunes start on the fifth below
const [lowestC, highestC] = [24, 96];
const tapMilliseconds = 200;
const maxPauseSeconds = 2; // longer is thought, not rhythm
const chordSeconds = 0.04;
const shortestSeconds = 0.1;
const [noteOff, noteOn] = [0x80, 0x90];

const [panel, piano, played] = ['play-panel', 'piano', 'played'].map(byId);
const notes = []; // played so far
const sounding = new Map(); // by pitch, what ends its sound
const held = new Map(); // pitches by pointer or key code, since the octave may change while one is down
let c = 60; // the pitch of the A key
let lastPress = 0;

const isShown = () => panel.offsetParent !== null;

const secondsSince = (milliseconds) => Math.min((performance.now() - milliseconds) / 1000, maxPauseSeconds);

const light = (pitch, isDown) => piano.children[pitch - c + keysBelowC]?.classList.toggle('down', isDown);

function press(pitch) {
  if (!isShown()) return;
  // Enter should now search, and not press whichever button was used last.
  if (!piano.contains(document.activeElement)) panel.focus({ preventScroll: true });
  sounding.get(pitch)?.();
  sounding.set(pitch, strike(pitch));
  light(pitch, true);
  const start = notes.length > 0 ? notes.at(-1).start + secondsSince(lastPress) : 0;
  lastPress = performance.now();
  notes.push({ pitch, start, end: start + shortestSeconds, pressedAt: lastPress });
  played.append(html('span', {}, withSigns(noteName(pitch))));
  played.scrollTop = played.scrollHeight;
}

function release(pitch) {
  if (!sounding.has(pitch)) return;
  sounding.get(pitch)();
  sounding.delete(pitch);
  light(pitch, false);
  const note = notes.findLast((candidate) => candidate.pitch === pitch);
  if (note) note.end = note.start + secondsSince(note.pressedAt);
}

function put(finger, pitch) {
  held.set(finger, pitch);
  press(pitch);
}

function lift(finger) {
  if (held.has(finger)) release(held.get(finger));
  held.delete(finger);
}

function tap(pitch) {
  press(pitch);
  setTimeout(release, tapMilliseconds, pitch);
}

function drawKey(step) {
  const pitch = c + step;
  return html('button', {
    class: isBlackKey(pitch) ? 'black' : 'white', 'aria-label': spokenName(pitch), tabindex: step === 0 ? 0 : -1,
    onpointerdown: ({ pointerId, button }) => button === 0 && put(pointerId, pitch),
    onclick: ({ detail }) => detail === 0 && tap(pitch), // by Space or a screen reader
  }, html('kbd', { 'aria-hidden': 'true' }, letters[step] ?? ''), html('span', {}, pitch % 12 === 0 ? noteName(pitch) : ''));
}

function shiftOctave(octaves) {
  const focused = [...piano.children].indexOf(document.activeElement);
  c = Math.min(highestC, Math.max(lowestC, c + 12 * octaves));
  piano.replaceChildren(...Array.from({ length: keysBelowC + letters.length }, (_, i) => drawKey(i - keysBelowC)));
  piano.children[focused]?.focus();
}

// playKey reports whether a key of the computer is one of the piano's.
function playKey({ code, repeat }) {
  const step = codes.indexOf(code);
  if (step >= 0 && !repeat) put(code, c + step);
  return step >= 0;
}

function keepNotes(n) {
  notes.splice(n);
  [...played.children].slice(n).forEach((name) => name.remove());
}

// topNames returns the top notes as text, which a search takes to have no rhythm.
function topNames() {
  const tops = [];
  notes.forEach(({ pitch, start }, i) => {
    const isInChord = i > 0 && start - notes[i - 1].start < chordSeconds && notes[i - 1].end > start;
    tops.push(isInChord ? Math.max(tops.pop(), pitch) : pitch);
  });
  return tops.map(noteName).join(' ');
}

function searchPlayed() {
  const file = midiFile(notes);
  const label = 'What you played';
  if (notes.length > 0) search(byId('use-rhythm').checked ? { label, body: () => file } : typedQuestion(topNames(), label));
}

const commands = [
  { id: 'octave-down', code: 'KeyZ', run: () => shiftOctave(-1) },
  { id: 'octave-up', code: 'KeyX', run: () => shiftOctave(1) },
  { id: 'undo-note', code: 'Backspace', run: () => keepNotes(-1) },
  { id: 'clear-notes', code: 'Delete', run: () => keepNotes(0) },
  { id: 'search-played', code: 'Enter', run: searchPlayed },
];
for (const { id, run } of commands) byId(id).addEventListener('click', run);

shiftOctave(0); // draws the keys
onArrows(piano, focusAlone);
for (const type of ['pointerup', 'pointercancel']) addEventListener(type, ({ pointerId }) => lift(pointerId));
addEventListener('keyup', ({ code }) => lift(code));
addEventListener('blur', () => held.forEach((_, finger) => lift(finger)));
addEventListener('keydown', (event) => {
  if (!isShown() || isMeantForAnother(event)) return;
  const command = commands.find(({ code }) => code === event.code);
  command?.run();
  if (command || playKey(event)) event.preventDefault();
});

function isMeantForAnother({ target, code, ctrlKey, metaKey, altKey }) {
  const pressesIt = code === 'Enter' && target.matches('a, summary, .button');
  return ctrlKey || metaKey || altKey || pressesIt || target.matches('input[type=text]');
}

byId('connect-midi').addEventListener('click', () => connectMIDI((words) => byId('midi-status').replaceChildren(words)));

// connectMIDI reports how it stands in words, now and whenever a keyboard comes or goes.
async function connectMIDI(report) {
  if (!navigator.requestMIDIAccess) return report('This browser offers no Web MIDI here. Chrome, Edge and Firefox do, on localhost.');
  const access = await navigator.requestMIDIAccess().catch(() => undefined);
  if (!access) return report('The browser did not allow MIDI. Check the site’s permissions beside the address.');
  const onMessage = ({ data: [status, pitch, velocity] }) => {
    const kind = status & 0xf0;
    if (kind === noteOn && velocity > 0) press(pitch);
    else if (kind === noteOn || kind === noteOff) release(pitch);
  };
  access.onstatechange = () => {
    const inputs = [...access.inputs.values()];
    for (const input of inputs) input.onmidimessage = onMessage;
    report(inputs.length > 0 ? `Listening to ${inputs.map(({ name }) => name).join(', ')}.` : 'No MIDI keyboard was found. Plug one in.');
  };
  access.onstatechange();
}
