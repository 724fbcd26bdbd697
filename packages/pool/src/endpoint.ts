import type { Endpoint } from 'comlink';
import type { ControlMessage } from './protocol.js';

type Listener = (event: { data: unknown }) => void;
type Post = (message: ControlMessage, transfer: readonly ArrayBuffer[]) => void;

/** Gives comlink a lane on a port that it shares with bare messages, so that all stay in order. */
export class ControlLane {
  readonly endpoint: Endpoint;
  #listener: Listener | undefined;
  #post: Post | undefined;

  constructor(post: Post) {
    this.#post = post;
    this.endpoint = {
      postMessage: (body: unknown, transfer = []) =>
        this.#post?.({ kind: 'control', body }, transfer as ArrayBuffer[]),
      addEventListener: (_type, listener) => (this.#listener = listener as unknown as Listener),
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
