import { SLICE_MS, type Admission, type JobLink } from '@pariter/core';
import { Inbox } from '../thread/inbox.js';
import { packetsOf, type PhaseReport, type ToCaller, type ToWorker } from '../thread/protocol.js';
import type { Cast } from './cast.js';

/** A worker that a run has hired. All of the run's phases share it, and so its states. */
export interface Hand {
  /** Its number in the run. */
  readonly index: number;
  send(message: ToWorker, transfer?: readonly ArrayBuffer[]): void;
}

/** What the run does about its workers' news. */
export interface CrewEvents {
  wake(): void;
  fail(error: unknown): void;
  report(hand: Hand, report: PhaseReport): void;
  /** The worker is gone, and had started nothing that it had not reported. */
  left(hand: Hand): void;
}

type News = ToCaller | { kind: 'lost'; error: Error; bystander: boolean };

/** A run's workers, and their messages in the order in which they came. */
export class Crew {
  readonly hands: Hand[] = [];
  readonly #links = new Map<Hand, JobLink>();
  readonly #inbox: Inbox<{ hand: Hand; news: News }>;

  /** @param firstIndex - 1 if the caller works too, since it is thread 0. */
  constructor(
    private readonly admission: Admission,
    private readonly cast: Cast,
    private readonly firstIndex: number,
    private readonly events: CrewEvents,
  ) {
    this.#inbox = new Inbox(
      () => events.wake(),
      (error) => events.fail(error),
    );
  }

  /** Hires one more worker, if the pool has one. */
  hire(isGuess: boolean): Hand | undefined {
    let index = this.firstIndex;
    while (this.hands.some((hand) => hand.index === index)) index++;
    const hand: Hand = { index, send: (message, transfer = []) => link?.send(message, transfer) };
    const hear = (news: News): void => {
      this.#inbox.push({ hand, news }, news.kind === 'lost' ? [] : packetsOf(news));
      this.events.wake();
    };
    const { spec, transfer } = this.cast.pack(index, isGuess);
    const link = this.admission.openJob(spec, transfer, {
      message: (message) => hear(message as ToCaller),
      lost: (error, bystander) => hear({ kind: 'lost', error, bystander }),
    });
    if (!link) return undefined;
    this.hands.push(hand);
    this.#links.set(hand, link);
    return hand;
  }

  /** Handles the messages that have come, for a slice at most. False if there were none. */
  readMail(): boolean {
    if (!this.#readNext()) return false;
    const deadline = performance.now() + SLICE_MS;
    while (this.#readNext() && performance.now() < deadline);
    return true;
  }

  /** Whether the workers should keep the process alive. A reader that has paused may never go on. */
  keepAlive(alive: boolean): void {
    for (const link of this.#links.values()) link.keepAlive(alive);
  }

  /** Handles the next message. False if there is none. */
  #readNext(): boolean {
    const { wire } = this.cast.capture();
    const next = this.#inbox.next(wire);
    if (!next) return false;
    const { hand, news } = next;
    if (news.kind === 'report') {
      this.events.report(hand, news);
    } else if (news.kind === 'failed') {
      this.events.fail(wire.decode(news.thrown));
    } else if (!news.bystander) {
      this.events.fail(news.error);
    } else {
      this.hands.splice(this.hands.indexOf(hand), 1);
      this.#links.delete(hand);
      this.events.left(hand);
    }
    return true;
  }
}
