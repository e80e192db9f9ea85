// Plays one thing at a time: a recording, or notes in a soft, piano-like voice.

import { html, icon, setIcon } from './dom.js';
import { extent } from './timeline.js';

const leadSeconds = 0.08;
const aheadSeconds = 1.5; // timers in a hidden tab tick only once a second
const maxNotesPerTick = 200;
const harmonics = [0, 1, 0.42, 0.2, 0.11, 0.05, 0.03];
const loudness = 0.22;
const releaseSeconds = 0.05;

let shared; // the audio output
let playing; // aborted to stop

// manner is how the next piece of notes is played.
export const manner = { speed: 1, semitones: 0 };

export const stopPlaying = () => playing?.abort();

// sound returns the page's audio output. It is made at the first click, as browsers require.
function sound() {
  if (!shared) {
    const context = new AudioContext();
    const output = new DynamicsCompressorNode(context, { threshold: -12, ratio: 12 }); // keeps big chords from clipping
    output.connect(context.destination);
    shared = { context, output, wave: new PeriodicWave(context, { imag: harmonics }) };
  }
  shared.context.resume();
  return shared;
}

// strike starts a note, and returns a function that ends it. Times are the audio context's.
export function strike(pitch, when = sound().context.currentTime, destination = sound().output) {
  const { context, wave } = sound();
  const tone = new OscillatorNode(context, { periodicWave: wave, frequency: 440 * 2 ** ((pitch - 69) / 12) });
  const envelope = new GainNode(context, { gain: 0 });
  envelope.gain.setTargetAtTime(loudness, when, 0.003);
  envelope.gain.setTargetAtTime(loudness / 5, when + 0.02, 0.45);
  tone.connect(envelope).connect(destination);
  tone.start(when);
  return (end = context.currentTime) => {
    const release = Math.max(end, when + 0.04);
    envelope.gain.setTargetAtTime(0, release, releaseSeconds);
    tone.stop(release + 8 * releaseSeconds);
  };
}

// A piece runs from one time to another. Its start is given the audio clock's time for each of its own,
// and returns a function that schedules whatever comes before a given time.
export function notesPiece(notes, from = extent(notes).from) {
  const start = (clock, destination) => {
    const { semitones } = manner;
    let next = 0;
    return (until) => {
      for (let struck = 0; next < notes.length && notes[next].start < until; next++) {
        const note = notes[next];
        if (note.start >= from && struck++ < maxNotesPerTick) strike(note.pitch + semitones, clock(note.start), destination)(clock(note.end));
      }
    };
  };
  return { from, to: extent(notes).to, start };
}

// partsPiece plays every part, even a muted one, so that the mixer works at once.
export function partsPiece(mixer, from) {
  const pieces = mixer.parts.map(({ notes }) => notesPiece(notes, from));
  const start = (clock, destination, signal) => {
    const { context } = destination;
    const schedules = mixer.parts.map((part, i) => {
      const volume = new GainNode(context, { gain: mixer.volume(part) });
      volume.connect(destination);
      mixer.addEventListener('change', () => volume.gain.setTargetAtTime(mixer.volume(part), context.currentTime, 0.02), { signal });
      return pieces[i].start(clock, volume);
    });
    return (until) => schedules.forEach((schedule) => schedule(until));
  };
  return { from, to: Math.max(...pieces.map(({ to }) => to)), start };
}

export function recordingPiece(buffer, from, to) {
  const start = (clock, destination) => {
    const source = new AudioBufferSourceNode(destination.context, { buffer });
    source.connect(destination);
    source.start(clock(from), from, to - from);
    return () => {};
  };
  return { from, to, start };
}

// play tells onTime where it is at every frame, and gives it null at the end.
export function play(piece, onTime) {
  stopPlaying();
  if (!(piece.from < piece.to)) return onTime(null);
  const { context, output } = sound();
  const volume = new GainNode(context);
  volume.connect(output);
  const [began, { speed }] = [context.currentTime + leadSeconds, manner];
  const clock = (time) => began + (time - piece.from) / speed;
  const now = () => piece.from + Math.max(0, context.currentTime - began) * speed;
  playing = new AbortController();
  const scheduleUntil = piece.start(clock, volume, playing.signal);
  const tick = () => (now() > piece.to ? stopPlaying() : scheduleUntil(Math.min(now() + aheadSeconds * speed, piece.to)));
  const timer = setInterval(tick, 100);
  let frame;
  const report = () => {
    onTime(now());
    frame = requestAnimationFrame(report);
  };
  playing.signal.addEventListener('abort', () => {
    clearInterval(timer);
    cancelAnimationFrame(frame);
    volume.gain.setTargetAtTime(0, context.currentTime, 0.03);
    setTimeout(() => volume.disconnect(), 300);
    onTime(null);
  });
  tick();
  report();
}

// playButton starts and stops the piece that getPiece returns. It is pressed for as long as that sounds.
export function playButton(label, getPiece, onTime, attributes = {}) {
  const button = html('button', { class: 'button play', 'aria-pressed': 'false', ...attributes }, icon('play'), label);
  const setPressed = (pressed) => {
    button.setAttribute('aria-pressed', pressed);
    setIcon(button, pressed ? 'stop' : 'play');
  };
  button.addEventListener('click', () => {
    if (button.getAttribute('aria-pressed') === 'true') return stopPlaying();
    setPressed(true);
    play(getPiece(), (time) => {
      if (time === null) setPressed(false);
      onTime(time);
    });
  });
  return button;
}
