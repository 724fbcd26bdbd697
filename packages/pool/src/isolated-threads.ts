import type { WorkerProvider } from '@pariter/core';
import { configure } from './options.js';
import { SetUpList } from './owner/set-up-list.js';
import { PoolCore, type ThreadServices } from './pool-core.js';
import type { PackedSetUp } from './protocol.js';

/** Threads that work for another process. They have its `everyThread` set-up, and none of this one's. */
export class IsolatedThreads {
  readonly #services: ThreadServices;
  readonly #cores: PoolCore[] = [];

  constructor(services: ThreadServices) {
    this.#services = { ...services, setUps: new SetUpList() };
  }

  /** A pool of one thread, which starts when it is needed and is replaced if it is lost. */
  add(): WorkerProvider {
    const options = { threads: 1, idleTimeoutMs: Infinity };
    const config = configure(options, this.#services.platform.runner);
    const core = new PoolCore(config, this.#services);
    this.#cores.push(core);
    return core.provider;
  }

  /** Has every present and future thread run a function. If that fails, so do their jobs. */
  setUp(setUp: PackedSetUp): void {
    void this.#services.setUps.add(setUp, undefined);
  }

  async stop(): Promise<void> {
    await Promise.all(
      this.#cores.map(({ workers }) => workers.stop((each) => each.retireOrWarn())),
    );
  }
}
