import { InputError, ParamsError } from '@pariter/core';
import { PoolClosedError, QueueFullError, TimeoutError, WorkerCrashError } from '@pariter/pool';
import { CaptureError, registerErrorClasses, TransferError } from '@pariter/transfer';

/** Makes the library's errors arrive from other threads as this thread's own classes. */
export function registerErrors(): void {
  registerErrorClasses(
    CaptureError,
    InputError,
    ParamsError,
    PoolClosedError,
    QueueFullError,
    TimeoutError,
    TransferError,
    WorkerCrashError,
  );
}
