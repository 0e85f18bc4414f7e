/** Drawing shares its thread with the stick and the stop button, so it gets only part of the time. */

/** After a frame, the thread stays free for this many times what the frame took. */
const REST_RATIO = 3;
/** A frame that seems slower than this was more likely interrupted, by sleep or a dialog. */
const SLOWEST_MS = 500;

const painters = new Set<{ draw: (elapsedS: number) => void; leastGapMs: number; drawnAt: number }>();
let restUntil = 0;

function frame(): void {
  requestAnimationFrame(frame);
  const began = performance.now();
  if (began < restUntil) return;
  for (const painter of painters) {
    if (began - painter.drawnAt < painter.leastGapMs) continue;
    painter.draw((began - painter.drawnAt) / 1000);
    painter.drawnAt = began;
  }
  // A timer runs after the browser has painted, which without a GPU is most of the cost.
  setTimeout(() => {
    const now = performance.now();
    restUntil = now + REST_RATIO * Math.min(now - began, SLOWEST_MS);
  });
}
requestAnimationFrame(frame);

/** Calls `draw` on animation frames, `leastGapMs` apart or more. Returns the function that ends it. */
export function onFrames(draw: (elapsedS: number) => void, leastGapMs = 0): () => void {
  const painter = { draw, leastGapMs, drawnAt: performance.now() };
  painters.add(painter);
  return () => painters.delete(painter);
}
