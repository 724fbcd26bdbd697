import { createHash, createHmac, timingSafeEqual } from 'node:crypto';

const SIGNATURE_BYTES = 32;

export const hashOf = (content: Uint8Array | string): string =>
  createHash('sha256').update(content).digest('hex');

/** Signs with the shared secret. A signature holds for one purpose, so it cannot be moved to another. */
export class Signer {
  readonly #secret: string;

  constructor(secret: string) {
    this.#secret = secret;
  }

  signatureOf(purpose: string, content: Uint8Array | string): Buffer {
    return createHmac('sha256', this.#secret).update(`${purpose}\0`).update(content).digest();
  }

  sign(purpose: string, content: Buffer): Buffer {
    return Buffer.concat([this.signatureOf(purpose, content), content]);
  }

  /** The content, if it was signed for this purpose. */
  verify(purpose: string, signed: Buffer): Buffer | undefined {
    const content = signed.subarray(SIGNATURE_BYTES);
    return this.#matches(signed.subarray(0, SIGNATURE_BYTES), purpose, content)
      ? content
      : undefined;
  }

  /** A signature in hex, a space, and the value as JSON. */
  signJson(purpose: string, value: object): string {
    const json = JSON.stringify(value);
    return `${this.signatureOf(purpose, json).toString('hex')} ${json}`;
  }

  verifyJson<T>(purpose: string, signed: unknown): T | undefined {
    const [, hex, json] =
      /^([\da-f]{64}) (.*)$/s.exec(typeof signed === 'string' ? signed : '') ?? [];
    const isSigned = hex && json && this.#matches(Buffer.from(hex, 'hex'), purpose, json);
    return isSigned ? (JSON.parse(json) as T) : undefined;
  }

  #matches(signature: Buffer, purpose: string, content: Uint8Array | string): boolean {
    if (signature.length !== SIGNATURE_BYTES) return false;
    return timingSafeEqual(signature, this.signatureOf(purpose, content));
  }
}
