import { ParamsError, show, type WorkerProvider } from '@pariter/core';
import { AsyncVariable } from './async-variable.js';
import { configure, isRunner, type PoolOptions } from './options.js';
import { SetUpList } from './owner/set-up-list.js';
import type { PoolContext } from './owner/worker-provider.js';
import type { PoolPlatform } from './platform.js';
import { PoolCore, providers, type ThreadServices } from './pool-core.js';
import { isWorker } from './worker/is-worker.js';

/** Makes the cores of one thread's pools, and knows which one a pipeline should use. */
export class PoolRegistry {
  readonly services: ThreadServices;
  #defaultOptions: PoolOptions = {};
  #default: PoolCore | undefined;

  constructor(platform: PoolPlatform) {
    const poolContext = new AsyncVariable<PoolContext>(platform);
    const setUps = new SetUpList();
    this.services = { platform, poolContext, setUps, isCalledBack: new AsyncVariable(platform) };
  }

  /** `cap` is the most workers that it may have, whatever the options say. */
  createCore(options: PoolOptions, cap?: number, isDefault = false): PoolCore {
    const config = configure(options, this.services.platform.runner, isWorker() ? 0 : cap);
    return new PoolCore(config, this.services, isDefault);
  }

  get defaultCore(): PoolCore {
    return (this.#default ??= this.createCore(
      this.#defaultOptions,
      this.services.platform.threadCap?.(),
      true,
    ));
  }

  configureDefault(options: PoolOptions): void {
    if (this.#default !== undefined) {
      throw new ParamsError(
        'configureDefaultPool was called after the default pool was made. Call it before the first pipeline or task, or use createPool.',
      );
    }
    this.#defaultOptions = options;
  }

  /** The workers of a pool or of a runner's own pool. For undefined, those of the current pool. */
  providerFor(target: unknown): WorkerProvider {
    if (target === undefined)
      return this.services.poolContext.value?.provider ?? this.defaultCore.provider;
    const known = providers.get(target as object);
    if (known !== undefined) return known;
    if (!isRunner(target)) {
      throw new ParamsError(
        `Expected a pool from createPool(), or a Runner with name, parallelism, sharedMemory and spawn, but got ${show(target)}.`,
      );
    }
    const { provider } = this.createCore({ runner: target });
    providers.set(target, provider);
    return provider;
  }
}
