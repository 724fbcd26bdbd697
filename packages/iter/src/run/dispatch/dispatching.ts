import { SimdKernel } from '../../simd/kernel.js';
import { PieceGate } from '../checks/gate.js';
import type { PhaseContext, RunContext } from '../context.js';
import { ItemClaims } from '../item-claims.js';
import type { Backend } from './backend.js';
import { Questions } from './questions.js';
import { RunWorkers } from './workers.js';

/** What only a run that uses workers needs. Nothing else imports it, so that it can load late. */
export const dispatching = {
  Questions,
  SimdKernel,
  createBackend: (run: RunContext): Backend => new RunWorkers(run),
  claimsOf: (phase: PhaseContext): ItemClaims | undefined => ItemClaims.of(phase),
  gateOf: (phase: PhaseContext): PieceGate | undefined => PieceGate.of(phase),
};

export type Dispatching = typeof dispatching;
