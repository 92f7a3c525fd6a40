// Reading QR codes from the camera.

import { byId, say, show, write } from "./page.js";
import { pause } from "./state.js";

const BETWEEN_LOOKS = 120;
const LOOKS_UNTIL_GONE = 20; // A hand that shakes loses a code for a moment, which must not make it a new one.
const WASM = new URL("../../vendor/zxing-wasm/zxing_reader.wasm", import.meta.url).href;

const video = byId("video");
const inView = new Map(); // For each code that was read, the looks that have missed it since.
let detector;
let stream = null;
let wanted = null;

async function newDetector() {
  const { BarcodeDetector, prepareZXingModule } = await import("../../vendor/barcode-detector/ponyfill.js");
  await prepareZXingModule({ overrides: { locateFile: () => WASM }, fireImmediately: true });
  return new BarcodeDetector({ formats: ["qr_code"] });
}

// `onText` returns false if it cannot take a code just now, and is then offered it again.
export async function startCamera(onText) {
  if (wanted) return;
  const mine = (wanted = {});
  write("camera-trouble", "");
  try {
    detector ??= await newDetector();
    const opened = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: 1280 } });
    if (wanted !== mine) return opened.getTracks().forEach((track) => track.stop());
    video.srcObject = stream = opened;
    showControls();
    await video.play();
  } catch (error) {
    if (wanted !== mine) return;
    stopCamera();
    return write("camera-trouble", say(error.name === "NotAllowedError" ? "cameraRefused" : "cameraFails"));
  }
  stream?.getVideoTracks()[0].addEventListener("ended", stopCamera);
  showControls(); // Some phones tell of their torch only once the picture runs.
  while (wanted === mine) {
    const codes = await detector.detect(video).catch(() => []);
    if (wanted === mine) look(codes.map((code) => code.rawValue), onText);
    await pause(BETWEEN_LOOKS);
  }
}

export function stopCamera() {
  stream?.getTracks().forEach((track) => track.stop());
  video.srcObject = stream = wanted = null;
  showControls();
}

function look(texts, onText) {
  for (const [text, misses] of inView) {
    if (texts.includes(text)) inView.set(text, 0);
    else if (misses < LOOKS_UNTIL_GONE) inView.set(text, misses + 1);
    else inView.delete(text);
  }
  const fresh = texts.find((text) => !inView.has(text));
  if (fresh && onText(fresh)) inView.set(fresh, 0);
}

function showControls() {
  show("video", stream);
  show("camera-stop", stream);
  show("camera-start", !stream);
  show("torch", stream?.getVideoTracks()[0].getCapabilities?.().torch);
  byId("torch").setAttribute("aria-pressed", "false");
}

byId("torch").addEventListener("click", async ({ currentTarget: button }) => {
  const torch = button.getAttribute("aria-pressed") === "false";
  try {
    await stream.getVideoTracks()[0].applyConstraints({ advanced: [{ torch }] });
    button.setAttribute("aria-pressed", String(torch));
  } catch {
    button.hidden = true;
  }
});
