/** A message that leaves the machine, with the parts of it that may name modules. */
export interface Parcel<Body = unknown> {
  readonly body: Body;
  /** The `data` of each packet in the body. */
  readonly packets: readonly unknown[];
  /** What `Capture.pack` gave, if that is in the body. */
  readonly callbacks?: unknown;
}

/** One run's way to workers that it does not choose: any of them may take any chunk. */
export interface ChunkQueue {
  /** How many threads are taking chunks now. */
  readonly threads: number;
  /** Stores what several chunks need, and gives its name. Throws if it cannot leave the machine. */
  share(parcel: Parcel): string;
  /** Throws as `share` does. Otherwise one event follows, unless the chunk is withdrawn first. */
  submit(parcel: Parcel, shared: readonly string[], events: ChunkEvents): SubmittedChunk;
  /** Whether the run needs the process to stay alive. It does until told otherwise. */
  keepAlive(alive: boolean): void;
  /** Withdraws all chunks, and has the workers leave the run. Gives what a teardown threw. */
  end(hasTeardown: boolean): Promise<Parcel | undefined>;
}

/** What the caller hears of a chunk, however often it was run. */
export interface ChunkEvents {
  /** Names its items, for errors. */
  readonly label: string;
  answered(answer: Parcel, bytes: number): void;
  /** Its items or its results are more than one message may hold. */
  tooLarge(error: Error): void;
  failed(error: Error): void;
}

/** A chunk in a {@link ChunkQueue}. */
export interface SubmittedChunk {
  readonly bytes: number;
  withdraw(): void;
}
