// Listens to MIDI keyboards through Web MIDI.

const [noteOff, noteOn] = [0x80, 0x90];

// connectMIDI reports how it stands in words, now and whenever a keyboard comes or goes.
export async function connectMIDI({ press, release }, report) {
  if (!navigator.requestMIDIAccess) return report('This browser offers no Web MIDI here. Chrome, Edge and Firefox do, on localhost.');
  let access;
  try {
    access = await navigator.requestMIDIAccess();
  } catch {
    return report('The browser did not allow MIDI. Check the site’s permissions beside the address.');
  }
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
