// A soft, piano-like voice.

const harmonics = [0, 1, 0.42, 0.2, 0.11, 0.05, 0.03];
const loudness = 0.22;
const releaseSeconds = 0.05;

let shared;

// sound returns the page's audio output. It is made at the first click, as browsers require.
export function sound() {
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
