import type { Capture } from '../types.js';

/** Stands for a capture whose code is still loading. Until it is `ready`, it can only be released. */
export function pendingCapture(loading: Promise<void>, make: () => Capture): Capture {
  let capture: Capture | undefined;
  const ready = loading.then(() => (capture = make()).ready);
  return new Proxy({} as Capture, {
    get(_target, key: keyof Capture) {
      const member = key === 'ready' ? ready : capture?.[key];
      return typeof member === 'function' ? member.bind(capture) : member;
    },
  });
}
