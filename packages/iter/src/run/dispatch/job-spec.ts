import type { JobSpec } from '../../thread/protocol.js';
import type { RunCallbacks } from '../callbacks.js';

/** What one worker needs to call a run's callbacks. */
export function packJob(
  run: RunCallbacks,
  worker: Omit<JobSpec, 'callbacks' | 'states'>,
): { spec: JobSpec; transfer: ArrayBuffer[] } {
  const capture = run.capture();
  const began = performance.now();
  const { data, transfer } = capture.pack();
  const buffers = [...transfer];
  const states = run.states.map((state) => {
    if ('init' in state) {
      const teardown = state.teardown ? run.callbacks.indexOf(state.teardown) : -1;
      return { init: run.callbacks.indexOf(state.init), teardown };
    }
    const packet = capture.wire.encode(state.value, { place: 'the value of usingClone' });
    buffers.push(...packet.transfer);
    return { value: packet.data };
  });
  run.costs.copyMs += performance.now() - began;
  return { spec: { ...worker, callbacks: data, states }, transfer: buffers };
}
