// Each colour has a sound and a vibration of its own, for a steward who is looking at the guest.

import { byId } from "./page.js";

const SIGNALS = {
  green: { wave: "sine", pitches: [880, 1320], each: 90, gap: 10 },
  amber: { wave: "triangle", pitches: [660, 660, 660], each: 110, gap: 90 },
  red: { wave: "sawtooth", pitches: [196], each: 650, gap: 0 },
};

let audio;

// A browser plays nothing until the page has been touched.
for (const name of ["click", "keydown"]) {
  addEventListener(name, () => (audio ??= new AudioContext()).resume(), { capture: true });
}

export function signal(tone) {
  const { wave, pitches, each, gap } = SIGNALS[tone];
  if (navigator.userActivation?.hasBeenActive !== false) navigator.vibrate?.(pitches.flatMap(() => [each, gap]));
  if (!audio || !byId("sound").checked) return;
  pitches.forEach((frequency, at) => {
    const note = new OscillatorNode(audio, { type: wave, frequency });
    const start = audio.currentTime + (at * (each + gap)) / 1000;
    note.connect(new GainNode(audio, { gain: 0.4 })).connect(audio.destination);
    note.start(start);
    note.stop(start + each / 1000);
  });
}
