import { setTimeout as delay } from 'node:timers/promises';
import type { Parcel, WorkerProvider } from '@pariter/core';
import { QueuedChunkRunner } from '@pariter/iter';
import { deserialise } from '../bytes.js';
import type { Message, Ticket } from '../protocol.js';
import type { RunStore } from '../run-store.js';
import { hashOf } from '../signer.js';
import type { CallerThreads } from './caller-threads.js';

/** Thrown for bytes that are not those which a ticket names. The caller then stores them again. */
export class MissingBytes extends Error {}

/** A chunk with all that it needs, checked and in this machine's terms. */
export interface LoadedChunk {
  readonly number: number;
  readonly shared: readonly Parcel[];
  readonly input: Parcel;
}

/** One run on this machine, from its first chunk here until the caller ends it. */
export class HostedRun {
  chunks = 0;
  readonly #parcels = new Map<string, Promise<Parcel>>();
  readonly #runners = new Map<WorkerProvider, QueuedChunkRunner>();
  #isOver = false;

  /** @param whenListening - Resolves once this worker would hear of the run's end. */
  constructor(
    readonly callerId: string,
    readonly threads: CallerThreads,
    readonly store: RunStore,
    private readonly whenListening: Promise<void>,
  ) {}

  /** Undefined if the chunk is not wanted any more. */
  async load({ chunk, setUps, shared, input }: Ticket): Promise<LoadedChunk | undefined> {
    await this.whenListening;
    const bytes = await this.store.getInput(chunk);
    if (!bytes) return undefined;
    const parcels = await Promise.all([...setUps, ...shared].map((hash) => this.#shared(hash)));
    const loaded = {
      number: chunk,
      shared: parcels.slice(setUps.length),
      input: this.#open(bytes, input),
    };
    this.threads.setUp(parcels.slice(0, setUps.length));
    return loaded;
  }

  /** Gives undefined if the run ends first, and rejects if the chunk's thread does. */
  run({ number, shared, input }: LoadedChunk): Promise<Parcel | undefined> {
    return this.threads.withThread(async (thread) => {
      let runner = this.#runners.get(thread);
      if (!runner || runner.isLost) {
        const arrival = await this.store.countThread(number);
        if (this.#isOver) return undefined;
        runner = new QueuedChunkRunner(
          thread.admit(() => {}, false),
          shared,
          arrival,
        );
        this.#runners.set(thread, runner);
      }
      if (this.#isOver) return undefined;
      this.chunks++;
      return runner.run(shared, input);
    });
  }

  /** Gives the first thing that a teardown threw. */
  async end(patienceMs: number): Promise<Parcel | undefined> {
    this.#isOver = true;
    const patience = delay(patienceMs, undefined, { ref: false });
    const failures = await Promise.all(
      [...this.#runners.values()].map((each) => each.end(patience)),
    );
    return failures.find(Boolean);
  }

  #shared(hash: string): Promise<Parcel> {
    if (!this.#parcels.has(hash)) {
      const loading = this.store.getShared(hash).then((bytes) => this.#open(bytes, hash));
      this.#parcels.set(hash, loading);
      loading.catch(() => this.#parcels.delete(hash));
    }
    return this.#parcels.get(hash)!;
  }

  #open(bytes: Buffer | null, hash: string): Parcel {
    if (!bytes || hashOf(bytes) !== hash) throw new MissingBytes();
    return this.threads.project.locate(deserialise<Message>(bytes));
  }
}
