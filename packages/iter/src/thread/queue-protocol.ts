import type { Parcel } from '@pariter/core';
import type { Encoded, JobSpec, Offer, OpenPhase, SentPiece } from './protocol.js';

// What crosses a `ChunkQueue`. Each chunk names all that it needs, so that any thread can run it.

/** The run, the phase and its SIMD plan. The run's `threadIndex` is the caller's, which no worker takes. */
export type SharedParcels = readonly [Parcel<JobSpec>, Parcel<OpenPhase>, Parcel<Encoded>?];

export type ChunkParcel = Parcel<Offer>;

/** What came of a chunk. Positions that are in no piece were not run. */
export interface ChunkAnswer {
  readonly threadIndex: number;
  readonly pieces: SentPiece[];
  busyMs: number;
  /** Why the caller should run the rest itself. */
  refusal?: Encoded;
  /** What ends the run, such as an error in making a `using` state. */
  failure?: { readonly thrown: Encoded };
}
