import type { Endpoint } from 'comlink';
import type { ControlMessage } from './protocol.js';

type ComlinkListener = (event: { data: unknown }) => void;
type PostControl = (message: ControlMessage, transfer: readonly ArrayBuffer[]) => void;

/** Carries comlink's messages on the same port as the pool's own, so that all stay in order. */
export class ComlinkEndpoint {
  readonly endpoint: Endpoint;
  #listener: ComlinkListener | undefined;
  #post: PostControl | undefined;

  constructor(kind: ControlMessage['kind'], post: PostControl) {
    this.#post = post;
    this.endpoint = {
      postMessage: (body: unknown, transfer = []) =>
        this.#post?.({ kind, body }, transfer as ArrayBuffer[]),
      addEventListener: (_type, listener) =>
        (this.#listener = listener as unknown as ComlinkListener),
      removeEventListener: () => (this.#listener = undefined),
    };
  }

  deliver(message: ControlMessage): void {
    this.#listener?.({ data: message.body });
  }

  /**
   * comlink holds an endpoint until its proxies are collected, so one that still led to their owner,
   * or to calls in flight, would keep both for ever.
   */
  close(): void {
    this.#post = this.#listener = undefined;
  }
}
