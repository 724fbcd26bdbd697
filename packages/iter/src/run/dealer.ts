import { SLICE_MS } from '@pariter/core';
import { newPiece, type Claim } from '../thread/piece.js';
import type { PhaseReport } from '../thread/protocol.js';
import { Courier } from './courier.js';
import type { Hand } from './crew.js';
import type { MoveCost } from './move-cost.js';
import { LONGEST_LIST } from './phase-rules.js';
import { Seat } from './seat.js';
import { openingOf, type Opening, type Table } from './table.js';

/** How many offers a worker should have in hand, to last until the caller next hears from it. */
const DEPTH_BESIDE_CALLER = 6;
const DEPTH = 3;
/** An offer this long covers the round trip for the next, and a second might be run sooner elsewhere. */
const LONG_OFFER_MS = 8;
/** The longest that encoding one offer should hold the caller. */
const ENCODE_MS = 0.5;

/**
 * The caller's side of one phase's workers. Where they cannot pull for themselves, it pulls for them
 * and sends each chunk as an offer, which it can take back until the worker starts it.
 */
export class Dealer {
  readonly seats: Seat[] = [];
  /** The workers' time in this phase. */
  busyMs = 0;
  readonly #table: Table;
  readonly #opening: Opening;
  readonly #courier: Courier;
  readonly #moveCost: MoveCost;
  #sentStop = Infinity;

  constructor(table: Table) {
    this.#table = table;
    this.#opening = openingOf(table);
    this.#courier = new Courier(table.stage.cast, this.#opening.hasHandles);
    this.#moveCost = table.workload.moveCost(undefined);
  }

  /** Whether the workers live on offers. */
  get isFeeding(): boolean {
    return !this.#opening.pulls;
  }

  /** Whether a worker that lives on offers has sent a report that has not arrived. */
  get hasMail(): boolean {
    return this.isFeeding && this.seats.some((seat) => seat.hasMail);
  }

  seat(hand: Hand): void {
    const seat = new Seat(hand, this.#opening.cursor !== undefined);
    const { data, transfer } = this.#courier.packFixed(this.#table.workload.excerpts.fixed);
    hand.send({ ...this.#opening, fixed: data, counters: seat.counters?.buffer }, transfer);
    this.seats.push(seat);
  }

  /** Lets the first `count` workers work, and rests the others. */
  employ(count: number): void {
    const { phase, pulls } = this.#opening;
    this.seats.forEach((seat, index) => {
      if (seat.isResting === index >= count) return;
      seat.isResting = index >= count;
      if (pulls) seat.hand.send({ kind: 'pulls', phase, pulls: !seat.isResting });
    });
  }

  /** Gives one more offer to each worker that needs it. False if none got one. */
  deal(): boolean {
    const { ledger } = this.#table;
    const size = this.#offerSize();
    let hasDealt = false;
    for (const seat of this.seats) {
      if (!this.#needsOffer(seat, size)) continue;
      const claim =
        (this.#opening.pulls ? ledger.takeReturned(size) : ledger.take(size)) ??
        this.#spareFor(seat);
      if (claim) this.#offer(seat, claim);
      hasDealt ||= claim !== undefined;
    }
    return hasDealt;
  }

  /** Takes back an offer for a caller that has nothing else to do. */
  revoke(): Claim | undefined {
    // A stream's items may trickle in; a ready worker must get a moment to start on them.
    const isTrickling = this.#table.ledger.remaining === undefined;
    for (const seat of this.seats) {
      if (seat.offers.size === 0) continue;
      const claim = seat.revoke(
        isTrickling && seat.isReady ? performance.now() - SLICE_MS : Infinity,
      );
      if (claim) return claim;
    }
    return undefined;
  }

  receive(hand: Hand, report: PhaseReport): void {
    const { ledger, pace } = this.#table;
    const seat = this.seats.find((seat) => seat.hand === hand);
    if (!seat) return;
    seat.reports++;
    seat.held = report.held;
    this.busyMs += report.busyMs;
    const began = performance.now();
    let positions = 0;
    for (const sent of report.pieces) {
      if (!sent.isSkipped) positions += sent.end - sent.start;
      const lists = seat.answer(sent.offer, sent.end - sent.start)?.items ?? [];
      this.#table.deliver(this.#courier.unpack(sent, lists, !ledger.isClosed), hand.index);
    }
    for (const chunk of report.returned) {
      const offer = seat.answer(chunk.offer, chunk.end - chunk.start);
      ledger.giveBack(chunk, offer?.claim.data ?? ledger.input.data ?? []);
    }
    if (positions === 0) return;
    const ms = performance.now() - began;
    this.#moveCost.noteReceived(positions, ms);
    if (this.#opening.isSummary) pace.recordOverhead(ms / report.pieces.length);
    // A caller that is kept from the work has no timings of its own.
    if (!this.#table.stage.callerWorks || pace.msPerItem === undefined)
      pace.record(positions, report.busyMs);
  }

  /** Tells workers that cannot see the cursor of its stop position, and ends their offers at a close. */
  passOnStop(): void {
    const { ledger } = this.#table;
    if (ledger.isClosed) {
      for (const seat of this.seats) {
        for (let claim; (claim = seat.revoke());) ledger.giveBack(claim, claim.data);
      }
    }
    const position = ledger.input.cursor.stop;
    if (this.#opening.cursor || position >= Math.min(this.#sentStop, this.#opening.length)) return;
    this.#sentStop = position;
    for (const { hand } of this.seats)
      hand.send({ kind: 'stop', phase: this.#opening.phase, position });
  }

  /** Takes back all that a lost worker had not started. */
  unseat(hand: Hand): void {
    const { ledger } = this.#table;
    const index = this.seats.findIndex((seat) => seat.hand === hand);
    const [seat] = index < 0 ? [] : this.seats.splice(index, 1);
    if (seat?.held) ledger.giveBack(seat.held, ledger.input.data ?? []);
    for (const { claim, answered } of seat?.offers.values() ?? []) {
      ledger.giveBack({ start: claim.start + answered, end: claim.end }, claim.data);
    }
  }

  dismissAll(): void {
    for (const { hand } of this.seats) hand.send({ kind: 'close', phase: this.#opening.phase });
  }

  #offerSize(): number {
    const { ledger, pace, lanes, workload, stage } = this.#table;
    const remaining = ledger.remaining ?? Infinity;
    const timed = pace.chunkSize(remaining);
    if (!pace.isFree) return timed;
    const longest = workload.excerpts.areEmpty ? Infinity : LONGEST_LIST;
    const movable = Math.min(timed, this.#moveCost.itemsWithin(ENCODE_MS), longest);
    // Awaited items overlap only if a worker has enough of them at once.
    return Math.max(movable, Math.min(lanes, Math.ceil(remaining / stage.threads)));
  }

  #needsOffer(seat: Seat, size: number): boolean {
    const { pace, lanes } = this.#table;
    if (seat.isResting) return false;
    const isLong = (pace.msPerItem ?? Infinity) * size >= LONG_OFFER_MS;
    if (!this.#table.stage.callerWorks || !seat.counters)
      return seat.load < size * (isLong && lanes === 1 ? 1 : DEPTH);
    // The caller would be done with short offers long before a new thread could start on them.
    return (seat.isReady || isLong) && seat.load < size * DEPTH_BESIDE_CALLER;
  }

  /** For an idle worker, an offer that is waiting behind another worker's current one. */
  #spareFor(idle: Seat): Claim | undefined {
    if (idle.load > 0 || !idle.isReady || this.#opening.pulls) return undefined;
    for (const seat of this.seats) {
      const claim = seat.offers.size > 1 || !seat.isReady ? seat.revoke() : undefined;
      if (claim) return claim;
    }
    return undefined;
  }

  #offer(seat: Seat, claim: Claim): void {
    const { start, end, mayRunOn } = claim;
    const began = performance.now();
    const excerpt = this.#table.workload.excerpts.of(claim);
    let packet;
    try {
      packet = this.#courier.packItems(excerpt);
    } catch (value) {
      // It takes its place in source order, so that an earlier match or failure still decides.
      const piece = newPiece(start, end);
      piece.halt = { kind: 'threw', value };
      return this.#table.deliver(piece, seat.hand.index);
    }
    const number = seat.offer(claim, excerpt.items);
    const { phase } = this.#opening;
    seat.hand.send(
      {
        kind: 'offer',
        phase,
        number,
        start,
        end,
        items: packet.data,
        bases: excerpt.bases,
        mayRunOn,
      },
      packet.transfer,
    );
    this.#moveCost.noteSent(end - start, performance.now() - began);
  }
}
