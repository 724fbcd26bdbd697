import type { PhaseContext } from '../context.js';
import type { Backend, Dispatcher, Teardown } from './backend.js';

/** Makes the platform's backend once a phase is shared, which in most runs none is. */
export class LazyBackend implements Backend {
  #backend: Backend | undefined;

  openPhase(phase: PhaseContext): Dispatcher {
    const { run } = phase;
    const { platform } = run;
    this.#backend ??= platform.queueBackend?.(run) ?? platform.dispatching().createBackend(run);
    return this.#backend.openPhase(phase);
  }

  receive(): boolean {
    return this.#backend?.receive() ?? false;
  }

  tearDown(): Teardown[] {
    return this.#backend?.tearDown() ?? [];
  }

  keepAlive(alive: boolean): void {
    this.#backend?.keepAlive(alive);
  }
}
