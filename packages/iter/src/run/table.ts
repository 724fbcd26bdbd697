import type { Pace } from '@pariter/core';
import { listingOf } from '../compile/emit.js';
import type { Segment } from '../compile/segment.js';
import { has, Trait } from '../flow/flow.js';
import type { Piece } from '../thread/piece.js';
import type { OpenPhase } from '../thread/protocol.js';
import type { Ledger } from './ledger.js';
import { sourceSetup } from './phase-rules.js';
import type { Stage } from './stage.js';
import type { Workload } from './workload.js';

/** A phase, as its dealer sees it. */
export interface Table {
  readonly id: number;
  readonly stage: Stage;
  readonly segment: Segment;
  readonly ledger: Ledger;
  readonly pace: Pace;
  readonly workload: Workload;
  /** How many blocks a thread may have pending. */
  readonly lanes: number;
  deliver(piece: Piece, threadIndex: number): void;
}

/** The message that opens a phase, less what differs from worker to worker. */
export type Opening = Omit<OpenPhase, 'fixed' | 'counters'>;

/** Describes the phase to its workers. This moves its cursor to shared memory, if there is any. */
export function openingOf({ id, stage, segment, ledger, pace, workload }: Table): Opening {
  const { flow, sink } = segment;
  const { cursor, scan } = ledger.input;
  const { sharedMemory } = stage.provider;
  return {
    kind: 'open',
    phase: id,
    shape: segment.shape.id,
    listing: listingOf(segment),
    slots: segment.callbacks.map((callback) => stage.cast.slotsOf(callback)),
    args: segment.args,
    source: sourceSetup(segment, ledger.input),
    scanner: scan?.scanner.name,
    rules: pace.rules,
    length: cursor.length,
    cursor: sharedMemory ? cursor.share() : undefined,
    pulls: sharedMemory && workload.excerpts.areEmpty && !ledger.isGated,
    isOrdered: ledger.rules.isOrdered,
    isSummary: sink.isSummary ?? false,
    refersToItems: (sink.holdsItems ?? false) && !has(flow, Trait.Transforms),
    hasHandles: has(flow, Trait.Handles),
  };
}
