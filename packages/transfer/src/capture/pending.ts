import type { CaptureError } from '../errors.js';
import type { AnyFunction, Callback, Capture, ItemWrites, Packet, Purity, Wire } from '../types.js';

/** Stands for a capture whose code is still loading. Until it is `ready`, it can only be released. */
export class PendingCapture implements Capture {
  readonly ready: Promise<void>;
  #capture: Capture | undefined;

  constructor(loading: Promise<void>, make: () => Capture) {
    this.ready = loading.then(() => (this.#capture = make()).ready);
  }

  get doubt(): CaptureError | undefined {
    return this.#capture?.doubt;
  }

  get wire(): Wire {
    return this.#capture!.wire;
  }

  get data(): readonly unknown[] {
    return this.#capture?.data ?? [];
  }

  writesToItem(callback: Callback): ItemWrites | undefined {
    return this.#capture!.writesToItem?.(callback);
  }

  purityOf(callback: Callback): Purity {
    return this.#capture!.purityOf!(callback);
  }

  get callsCaller(): boolean {
    return this.#capture!.callsCaller!;
  }

  local(): AnyFunction[] {
    return this.#capture!.local();
  }

  finishSetUp(): void {
    this.#capture!.finishSetUp?.();
  }

  release(): void {
    this.#capture?.release?.();
  }

  packCostMs(): number {
    return this.#capture!.packCostMs();
  }

  loadCostMs(): number {
    return this.#capture!.loadCostMs?.() ?? 0;
  }

  pack(): Packet {
    return this.#capture!.pack();
  }
}
