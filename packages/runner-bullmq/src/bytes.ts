import { Deserializer, Serializer } from 'node:v8';
import { TransferError } from '@pariter/transfer';
import { ClusterError } from './errors.js';
import { MOST_BYTES } from './protocol.js';

/** Structured clone, as between threads. Node's own subclass would copy shared memory without a word. */
class MachineSerializer extends Serializer {
  _getSharedArrayBufferId(): never {
    throw new ClusterError(
      'Shared memory cannot go to or from a cluster, whose workers are on other machines. Use an ordinary typed array, and return results from the callback.',
    );
  }

  _writeHostObject(object: object): never {
    throw new TransferError(
      `A ${object.constructor.name} cannot go to another machine. Send its content as plain data.`,
    );
  }
}

export function serialise(value: unknown): Buffer {
  const serializer = new MachineSerializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

/** Only for bytes whose signature or hash has been checked. */
export function deserialise<T>(bytes: Buffer): T {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue() as T;
}

/** `subject` is plural, as in "The results of item 3". */
export function tooLarge(subject: string, bytes: number): ClusterError {
  const [size, limit] = [bytes, MOST_BYTES].map((count) => Math.ceil(count / 2 ** 20));
  return new ClusterError(
    `${subject} take ${size} MiB, and a cluster's limit for one message is ${limit} MiB. Send less at once, or have the workers read and write the data themselves.`,
  );
}
