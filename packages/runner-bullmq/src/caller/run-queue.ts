import { randomUUID } from 'node:crypto';
import type { ChunkEvents, ChunkQueue, Parcel, SubmittedChunk } from '@pariter/core';
import { serialise, tooLarge } from '../bytes.js';
import { ClusterError, reasonOf } from '../errors.js';
import { MOST_BYTES, type ToCaller } from '../protocol.js';
import { RunStore } from '../run-store.js';
import { hashOf } from '../signer.js';
import type { CallerContext } from './context.js';
import { QueuedChunk } from './queued-chunk.js';
import { RunEnding } from './run-ending.js';

/** Most chunks are answered sooner, and are never looked at. */
const CHECK_AFTER_MS = 1000;

/** What a run tells its cluster. */
export interface RunListener {
  keepAliveChanged(): void;
  ended(run: RunQueue): void;
}

/** One run's chunks in Redis. */
export class RunQueue implements ChunkQueue {
  readonly id = randomUUID();
  needsProcess = true;
  readonly #store: RunStore;
  readonly #shared = new Map<string, Buffer>();
  readonly #chunks = new Map<number, QueuedChunk>();
  /** Commands under way, which must not come after the clean-up. */
  readonly #pending = new Set<Promise<unknown>>();
  #setUps: string[] | undefined;
  #chunkCount = 0;
  #isChecking = false;
  #ending: RunEnding | undefined;

  constructor(
    private readonly caller: CallerContext,
    private readonly listener: RunListener,
    readonly fail: (error: Error) => void,
  ) {
    this.#store = new RunStore(caller.connection, this.id);
  }

  get threads(): number {
    return this.caller.roster.threads;
  }

  /** Whether it cannot go on without a worker. */
  get isWaiting(): boolean {
    return this.#chunks.size > 0;
  }

  share(parcel: Parcel): string {
    const bytes = serialise(this.caller.project.describe(parcel));
    if (bytes.length > MOST_BYTES)
      throw tooLarge('The callbacks and the data that all chunks need', bytes.length);
    const hash = hashOf(bytes);
    this.#shared.set(hash, bytes);
    this.#track(this.#store.putShared(hash, bytes));
    return hash;
  }

  submit(parcel: Parcel, shared: readonly string[], events: ChunkEvents): SubmittedChunk {
    const setUps = (this.#setUps ??= this.caller
      .setUps()
      .map((body) => this.share({ body, packets: [], callbacks: body.closure })));
    const input = serialise(this.caller.project.describe(parcel));
    const bytes = input.length;
    if (bytes > MOST_BYTES) {
      events.tooLarge(tooLarge(`The values of ${events.label}`, bytes));
      return { bytes, withdraw() {} };
    }
    const number = this.#chunkCount++;
    const names = { run: this.id, chunk: number, setUps, shared };
    const chunk = new QueuedChunk(this.caller, this.#store, names, input, events);
    this.#chunks.set(number, chunk);
    this.#track(chunk.add());
    return { bytes, withdraw: () => this.#withdraw(number) };
  }

  keepAlive(alive: boolean): void {
    if (alive === this.needsProcess) return;
    this.needsProcess = alive;
    this.listener.keepAliveChanged();
  }

  async end(hasTeardown: boolean): Promise<Parcel | undefined> {
    const ending = (this.#ending = new RunEnding(this.caller, this.id, hasTeardown));
    this.keepAlive(true);
    for (const number of this.#chunks.keys()) this.#withdraw(number);
    const cleaning = Promise.allSettled(this.#pending)
      .then(() => Promise.all([this.#store.drop(), ending.announce()]))
      .catch(() => ending.giveUp());
    // In an outage the commands wait for Redis, and the run need not.
    if (this.caller.connection.problem === undefined) await ending.whenOver;
    void cleaning.then(() => this.caller.jobs.dropEvents()).catch(() => {});
    this.listener.ended(this);
    return ending.failure;
  }

  /** Ends the run because Redis does not answer. */
  abandon(error: Error): void {
    this.fail(error);
    this.#ending?.giveUp();
  }

  receive(notice: ToCaller): void {
    if (notice.kind === 'left') this.#ending?.addAnswer(notice.failure);
    if (notice.kind !== 'done') return;
    const collecting = this.#chunks.get(notice.chunk)?.collect();
    if (collecting) this.#track(collecting.then(() => this.#forgetFinished()));
  }

  /** Puts off the expiry, takes results whose notices were missed, and adds again what Redis has lost. */
  check(): void {
    if (this.#ending) return void this.#ending.check().catch(() => {});
    if (this.#isChecking) return;
    this.#isChecking = true;
    this.#track(this.#repair().finally(() => (this.#isChecking = false)));
  }

  /** Names the chunks that workers have taken and not answered. */
  async startedChunks(): Promise<string[]> {
    const chunks = [...this.#chunks.values()];
    const started = await Promise.all(chunks.map(({ job }) => this.caller.jobs.wasStarted(job!)));
    return chunks.filter((_, index) => started[index]).map(({ events }) => events.label);
  }

  async #repair(): Promise<void> {
    const chunks = [...this.#chunks.values()];
    await Promise.all([this.#store.renew(), this.caller.jobs.renew(chunks.map(({ job }) => job!))]);
    const old = chunks.filter((chunk) => !chunk.isOver && chunk.isOlderThan(CHECK_AFTER_MS));
    const haveVanished = await Promise.all(old.map((chunk) => chunk.hasVanished()));
    this.#forgetFinished();
    const lost = old.filter((chunk, index) => haveVanished[index] && !chunk.isOver);
    if (lost.length === 0) return;
    await Promise.all([
      ...[...this.#shared].map(([hash, bytes]) => this.#store.putShared(hash, bytes)),
      ...lost.map((chunk) => chunk.add()),
    ]);
  }

  #forgetFinished(): void {
    for (const [number, { isOver }] of this.#chunks) if (isOver) this.#chunks.delete(number);
  }

  #withdraw(number: number): void {
    const chunk = this.#chunks.get(number);
    this.#chunks.delete(number);
    if (chunk && !chunk.isOver) this.#track(chunk.withdraw());
  }

  #track(work: Promise<unknown>): void {
    const tracked: Promise<unknown> = work
      .catch((error) => {
        const message = `Redis at ${this.caller.connection.address} failed: ${reasonOf(error)}`;
        this.fail(error instanceof ClusterError ? error : new ClusterError(message));
      })
      .then(() => this.#pending.delete(tracked));
    this.#pending.add(tracked);
  }
}
