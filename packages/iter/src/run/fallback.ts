import {
  CaptureError,
  isRefusal,
  placeOf,
  isRefusedAtCall,
  TransferError,
  type CallSite,
  type Closures,
} from '@pariter/transfer';
import type { Settings } from '../settings.js';

/** Whether a run has had to stay on the calling thread, and why. */
export class Fallback {
  /** Set once the caller is to run all that is left. */
  reason: string | undefined;
  /** False under `offload()`, where the caller is no option. */
  readonly isAllowed: boolean;
  /** Whether the user accepts the caller also for what would be refused at the call. */
  readonly coversRefusals: boolean;
  /** Whether it is a failure to fall back at all. */
  readonly verifies: boolean;
  /** Set where the caller has checked no item yet, and may still refuse the run. */
  warnsAtEnd = false;
  #owesWarning = false;

  constructor(
    { offload, sequentialFallback, verify = false }: Settings,
    private readonly closures: Closures,
    private readonly callSite: () => CallSite | undefined,
  ) {
    // A run that verifies must hear of doubts, which are only warnings where it cannot fall back.
    this.isAllowed = sequentialFallback || !offload || verify;
    this.coversRefusals = sequentialFallback;
    this.verifies = verify;
  }

  /** Keeps the run on the caller because of `error`. Throws it, if that is no remedy or not allowed. */
  begin(error: unknown): void {
    if (!this.isAllowed || !isRefusal(error)) throw error;
    if (this.verifies) {
      const site = this.callSite();
      const message = `PARITER_VERIFY: ${error.message}\n    at ${(site && placeOf(site)) ?? 'an unknown place'}`;
      throw error.message.startsWith('PARITER_VERIFY')
        ? error
        : new CaptureError(message, { cause: error });
    }
    if (this.reason !== undefined) return;
    this.reason = error.message;
    // Whoever asks for the fallback expects it.
    this.#owesWarning = !this.coversRefusals;
    if (!this.warnsAtEnd) this.warn();
  }

  /** Gives the warning that `begin` has held back, if there is one. */
  warn(): void {
    if (this.#owesWarning) this.show(this.explain()!);
    this.#owesWarning = false;
  }

  /** Shows a warning, once for the run's call site. */
  show(warning: string): void {
    this.closures.warn(this.callSite(), warning);
  }

  /** As `begin`, for what every run refuses at its call, whatever its size. */
  refuse(error: unknown): void {
    if (!this.coversRefusals) throw error;
    this.begin(error);
  }

  /** As `begin` or as `refuse`, whichever a capture's refusal calls for. */
  refuseOrBegin(error: unknown): void {
    if (isRefusedAtCall(error)) this.refuse(error);
    else this.begin(error);
  }

  /** Hears that the run has no workers though `offload()` asks for one. */
  lacksWorkers(error: Error): void {
    this.refuse(this.coversRefusals ? new TransferError(error.message) : error);
  }

  /** The reason as a report gives it. */
  explain(): string | undefined {
    return this.reason && `The run stayed on the calling thread. ${this.reason}`;
  }
}
