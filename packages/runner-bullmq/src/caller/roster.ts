import type { Presence, Traits } from '../protocol.js';

/** A worker that has missed this many roll calls is gone. */
const MISSED_ROUNDS = 3;

/** Which workers have answered the latest roll calls. Chunks are not tracked here, but by BullMQ. */
export class Roster {
  round = 0;
  /** How many threads can take this caller's chunks. */
  threads = 0;
  readonly #workers = new Map<string, Presence>();
  /** The last round in which an answer came that was not signed with the secret. */
  #unsignedRound = -Infinity;

  constructor(private readonly traits: Traits) {}

  /** Why a worker that answers cannot be used, if there is such a one. */
  get obstacle(): string | undefined {
    const [difference] = [...this.#workers.values()].flatMap(
      (each) => this.#differenceOf(each) ?? [],
    );
    if (difference || this.round - this.#unsignedRound > MISSED_ROUNDS) return difference;
    return 'A worker has another secret than the caller, and so runs nothing. Set PARITER_SECRET to the secret that connectCluster is given.';
  }

  nextRound(): number {
    this.round++;
    for (const [name, { round }] of this.#workers)
      if (this.round - round > MISSED_ROUNDS) this.#workers.delete(name);
    this.#count();
    return this.round;
  }

  add(worker: Presence): void {
    const isNew = !this.#workers.has(worker.name);
    this.#workers.set(worker.name, worker);
    if (isNew) this.#count();
  }

  addUnsigned(): void {
    this.#unsignedRound = this.round;
  }

  #count(): void {
    const usable = [...this.#workers.values()].filter((each) => !this.#differenceOf(each));
    this.threads = usable.reduce((sum, { threads }) => sum + threads, 0);
  }

  #differenceOf({ name, traits }: Presence): string | undefined {
    const { version, timeZone, locale } = this.traits;
    if (traits.version !== version)
      return `The caller has pariter version ${version}, but worker ${name} has ${traits.version}. Install the same one on every machine.`;
    if (traits.timeZone !== timeZone)
      return `The caller's time zone is ${timeZone}, but that of worker ${name} is ${traits.timeZone}, so dates would differ. Start both with the same TZ.`;
    if (traits.locale !== locale)
      return `The caller's locale is ${locale}, but that of worker ${name} is ${traits.locale}, so texts would sort and format differently. Start both with the same LC_ALL.`;
    return undefined;
  }
}
