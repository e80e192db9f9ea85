// Runs on the audio thread, and hands the microphone's samples to the page in chunks.

const chunkSize = 2048; // a multiple of the 128 samples that come at a time

registerProcessor('capture', class extends AudioWorkletProcessor {
  chunk = new Float32Array(chunkSize);
  filled = 0;

  process([[samples]]) {
    if (samples) {
      this.chunk.set(samples, this.filled);
      this.filled += samples.length;
    }
    if (this.filled === chunkSize) {
      this.port.postMessage(this.chunk);
      this.filled = 0;
    }
    return true;
  }
});
