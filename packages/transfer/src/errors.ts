/**
 * A callback that cannot run on another thread. The message names the variable and the fix.
 *
 * @example
 * let total = 0;
 * await par(xs).forEach((x) => (total += x)); // rejects with CaptureError: use sum()
 */
export class CaptureError extends Error {
  override readonly name = 'CaptureError';
  readonly code = 'PARITER_CAPTURE';
}

/**
 * A value that cannot cross threads faithfully. The message names its type and its place.
 *
 * @example
 * await par(xs).map(() => new WeakMap()).collect(); // rejects with TransferError
 */
export class TransferError extends Error {
  override readonly name = 'TransferError';
  readonly code = 'PARITER_TRANSFER';
}

/** A refusal for what a run does to state. `subject` names the callback, and `problem` is whole sentences. */
export const refuseState = (subject: string, problem: string, cause?: unknown): CaptureError =>
  new CaptureError(`${subject} cannot run on another thread: ${problem}`, cause ? { cause } : {});

/** The warning for a doubt about a run that cannot stay on the calling thread. */
export const describeDoubt = ({ message }: Error): string =>
  `The work is offloaded, though its answer may differ from a loop's. ${message}`;

const refusedAtCall = new WeakSet<object>();

/** Marks a refusal as one that is cheap to see on any input, and that no run gets around. */
export function refuseAtCall(error: CaptureError): CaptureError {
  refusedAtCall.add(error);
  return error;
}

/** Whether a run must be refused for `error`, though it could stay on the calling thread. */
export const isRefusedAtCall = (error: unknown): boolean => refusedAtCall.has(error as object);

const final = new WeakSet<object>();

/** Marks a refusal as one for what the callbacks do, which no other way of reaching workers would mend. */
export function refuseFinally(error: CaptureError): CaptureError {
  final.add(error);
  return error;
}

export const isFinal = (error: object): boolean => final.has(error);

/** Whether `error` says that something cannot cross threads. */
export function isRefusal(error: unknown): error is CaptureError | TransferError {
  return error instanceof CaptureError || error instanceof TransferError;
}
