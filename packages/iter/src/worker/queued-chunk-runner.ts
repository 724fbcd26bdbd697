import type { Admission, JobLink, Parcel } from '@pariter/core';
import { packetsOfPiece } from '../thread/protocol.js';
import type { Encoded, PhaseReport, ToCaller, ToWorker } from '../thread/protocol.js';
import type { ChunkAnswer, ChunkParcel, SharedParcels } from '../thread/queue-protocol.js';

/** The chunk that the thread is running. */
interface Current {
  readonly phase: number;
  readonly answer: ChunkAnswer;
  /** How many of its positions have not come back. */
  left: number;
  resolve(answer: Parcel<ChunkAnswer> | undefined): void;
  reject(error: Error): void;
}

/**
 * Runs the chunks that a machine takes from a `ChunkQueue`, one at a time, on one thread. The thread
 * keeps the run's callbacks and `using` states from chunk to chunk.
 */
export class QueuedChunkRunner {
  /** Whether its thread is gone, so that further chunks need another runner. */
  isLost = false;
  readonly #link: JobLink;
  readonly #threadIndex: number;
  /** For each phase that is open on the thread: whether it has its SIMD plan. */
  readonly #phases = new Map<number, boolean>();
  #current: Current | undefined;
  /** Why the thread runs no more. */
  #obstacle: Pick<ChunkAnswer, 'refusal' | 'failure'> | undefined;
  #ending: { begin(): void; end(failure?: Parcel<Encoded>): void } | undefined;

  /** @param arrival - How many threads joined the run before this one. */
  constructor(
    private readonly admission: Admission,
    shared: readonly Parcel[],
    arrival: number,
  ) {
    const [{ body: spec }] = shared as unknown as SharedParcels;
    const threadIndex = (this.#threadIndex = arrival < spec.threadIndex ? arrival : arrival + 1);
    this.#link = admission.openJob({ ...spec, threadIndex }, [], {
      message: (message) => this.#receive(message as ToCaller),
      lost: (error) => {
        this.isLost = true;
        admission.release();
        this.#current?.reject(error);
        this.#ending?.end();
      },
    })!;
  }

  /** Gives undefined if the run ends first, and rejects if the thread does. */
  run(shared: readonly Parcel[], chunk: Parcel): Promise<Parcel | undefined> {
    const [, { body: opening }, simd] = shared as unknown as SharedParcels;
    const { body: offer } = chunk as ChunkParcel;
    const { phase, start, end } = offer;
    return new Promise((resolve, reject) => {
      const answer = { threadIndex: this.#threadIndex, pieces: [], busyMs: 0 };
      this.#current = { phase, answer, left: end - start, resolve, reject };
      if (this.#obstacle) return this.#finish();
      if (!this.#phases.has(phase)) this.#send(opening);
      const hasSimd = this.#phases.get(phase) ?? false;
      if (simd && !hasSimd) this.#send({ kind: 'simd', phase, plan: simd.body });
      this.#phases.set(phase, hasSimd || simd !== undefined);
      this.#send(offer);
    });
  }

  /**
   * Stops the thread's work and tears its states down, unless it stays in an item until `patience`
   * settles. Gives what a teardown threw.
   */
  async end(patience: Promise<unknown>): Promise<Parcel | undefined> {
    this.#current?.resolve(undefined);
    this.#current = undefined;
    if (this.isLost) return undefined;
    const failure = await new Promise<Parcel | undefined>((end) => {
      let hasBegun = false;
      this.#ending = { begin: () => (hasBegun = true), end };
      void patience.then(() => hasBegun || end(undefined));
      this.#send({ kind: 'tear down' });
    });
    this.admission.release();
    return failure;
  }

  #send(message: ToWorker): void {
    this.#link.send(message, []);
  }

  #receive(message: ToCaller): void {
    switch (message.kind) {
      case 'report':
        return this.#add(message);
      case 'tearing down':
        return this.#ending?.begin();
      case 'torn down': {
        const { hasFailed, thrown } = message;
        return this.#ending?.end(hasFailed ? { body: thrown, packets: [thrown] } : undefined);
      }
      case 'warning':
        // A cluster's run can stay on its caller, and so is never sent one.
        return;
      default: {
        const { kind, thrown } = message;
        this.#obstacle = kind === 'refused' ? { refusal: thrown } : { failure: { thrown } };
        return this.#finish();
      }
    }
  }

  #add({ phase, pieces, returned, refusal, busyMs }: PhaseReport): void {
    const current = this.#current;
    if (phase !== current?.phase) return;
    const { answer } = current;
    answer.busyMs += busyMs;
    answer.refusal ??= refusal;
    for (const piece of pieces) if (!piece.isSkipped) answer.pieces.push(piece);
    for (const { start, end } of [...pieces, ...returned]) current.left -= end - start;
    // A halt lowers the thread's stop position. If this answer is lost, that must not skip the next try.
    if (pieces.some(({ halt }) => halt)) this.#phases.delete(phase);
    if (current.left === 0) this.#finish();
  }

  #finish(): void {
    const current = this.#current;
    if (!current) return;
    this.#current = undefined;
    const body = { ...current.answer, ...this.#obstacle };
    const packets = [...body.pieces.flatMap(packetsOfPiece), body.refusal, body.failure?.thrown];
    current.resolve({ body, packets });
  }
}
