import type { ThreadPort } from '@pariter/core';
import { PartLoader, type PartSources } from '@pariter/runner-node';

/** A worker gets no word of its end, and a short script may leave it little time. */
const SAVE_AFTER_MS = 40;

/** Makes what a worker runs. It loads its code itself, while the calling thread goes on working. */
export function main(sources: PartSources): (port: ThreadPort) => void {
  const loader = new PartLoader(sources.folder, () => sources.texts!, SAVE_AFTER_MS);
  return (loader.load('worker') as typeof import('./parts/worker.js')).work;
}
