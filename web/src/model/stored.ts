/** What the browser remembers from one visit to the next. */
import { signal, type Signal } from "@preact/signals";

const FORMAT = 1;

/**
 * A signal that keeps its value in local storage, as `{"format": 1, "value": …}`. With `perTab`, a tab
 * that has changed it keeps its own, and a new tab starts from the latest.
 */
export function stored<T>(
  name: string,
  fallback: T,
  isValid: (value: unknown) => value is T,
  perTab = false,
): Signal<T> {
  const key = `teeter.${name}`;
  function read(): T {
    try {
      const { format, value } = JSON.parse(
        (perTab ? sessionStorage.getItem(key) : null) ?? localStorage.getItem(key) ?? "{}",
      ) as Record<string, unknown>;
      return format === FORMAT && isValid(value) ? value : fallback;
    } catch {
      return fallback;
    }
  }
  const kept = signal(read());
  let known = kept.peek();
  kept.subscribe((value) => {
    // What could not be read, perhaps from a later version, stays until the user changes it.
    if (value === known) return;
    known = value;
    try {
      for (const storage of perTab ? [sessionStorage, localStorage] : [localStorage])
        storage.setItem(key, JSON.stringify({ format: FORMAT, value }));
    } catch {
      // Storage is full or forbidden: the value lasts as long as the page.
    }
  });
  // Follow other tabs, or the next change here would overwrite theirs.
  if (!perTab) addEventListener("storage", (event) => event.key === key && (kept.value = known = read()));
  return kept;
}
