export const DEG_PER_RAD = 180 / Math.PI;

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

export const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function deviation(values: number[]): number {
  const middle = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)));
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Waits, or throws the signal's reason as soon as it aborts. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason as Error);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/** Gives up on `work` after `ms`, with `problem` as the error. */
export async function within<T>(ms: number, problem: string, work: Promise<T>): Promise<T> {
  const timer = new AbortController();
  const expiry = sleep(ms, timer.signal).then(() => Promise.reject(new Error(problem)));
  try {
    return await Promise.race([work, expiry]);
  } finally {
    timer.abort();
  }
}

/** Something that happens, and those who want to know. */
export class Emitter<T = void> {
  readonly #listeners = new Set<(value: T) => void>();

  /** Returns the function that stops listening. */
  on(listener: (value: T) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  emit(value: T): void {
    for (const listener of this.#listeners) listener(value);
  }
}
