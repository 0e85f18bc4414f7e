/** Drawing shares its thread with the stick and the stop button, so it gets only part of the time. */

/** After a frame, the thread stays free for this many times what the frame took. */
const REST_RATIO = 3;

/** Calls `draw` on animation frames, `leastGapMs` apart or more. Returns the function that ends it. */
export function onFrames(draw: (elapsedS: number) => void, leastGapMs = 0): () => void {
  let [drawnAt, dueAt] = [performance.now(), 0];
  let frame = requestAnimationFrame(function next() {
    frame = requestAnimationFrame(next);
    const began = performance.now();
    if (began < dueAt) return;
    draw((began - drawnAt) / 1000);
    drawnAt = began;
    // A timer runs after the browser has painted, which without a GPU is most of the cost.
    setTimeout(
      () =>
        (dueAt = began + Math.max(leastGapMs, Math.min((1 + REST_RATIO) * (performance.now() - began), 500))),
    );
  });
  return () => cancelAnimationFrame(frame);
}
