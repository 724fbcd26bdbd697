export { InputError, ParamsError, sequentialRunner } from '@pariter/core';
export { CaptureError, TransferError } from '@pariter/transfer';
