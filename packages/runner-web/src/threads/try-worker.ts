import { blobScript } from './blob-script.js';

const TEST_SCRIPT = `try {
  (0, eval)('');
} catch {
  importScripts(URL.createObjectURL(new Blob([''], { type: 'text/javascript' })));
}
postMessage('');`;

/** Whether a worker can start and evaluate code. A page has no way to ask, so this tries. */
export function tryWorker(): Promise<boolean> {
  return new Promise<boolean>((resolve) => {
    const worker = new Worker(blobScript(TEST_SCRIPT), { name: 'pariter trial' });
    worker.onmessage = worker.onerror = (event: Event) => {
      event.preventDefault();
      worker.terminate();
      resolve(event.type === 'message');
    };
  }).catch(() => false);
}
