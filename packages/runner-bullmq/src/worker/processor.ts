import type { Job } from 'bullmq';
import pLimit from 'p-limit';
import { serialise } from '../bytes.js';
import { Topic } from '../connection.js';
import { reasonOf } from '../errors.js';
import {
  MOST_BYTES,
  resultPurpose,
  ticketPurpose,
  type Outcome,
  type Ticket,
  type ToCaller,
} from '../protocol.js';
import { shortId, type WorkerContext } from './context.js';
import { MissingBytes, type HostedRun, type LoadedChunk } from './hosted-run.js';
import type { HostedRuns } from './hosted-runs.js';

/** How often a chunk is started before it is held to kill its workers. */
const MOST_TRIES = 3;

/** Does one BullMQ job: checks it, runs its chunk, and stores the signed result. */
export class Processor {
  /** Lost chunks are done again one at a time, so that one which kills the process is not blamed on another. */
  readonly #inTurn = pLimit(1);

  constructor(
    private readonly worker: WorkerContext,
    private readonly runs: HostedRuns,
  ) {}

  /** Rejects only if the job should be tried again. A callback's error is a result. */
  async process(job: Job): Promise<void> {
    const { connection } = this.worker;
    const signed = (job.data as { ticket?: unknown } | null)?.ticket;
    const ticket = connection.signer.verifyJson<Ticket>(ticketPurpose(connection.jobQueue), signed);
    if (!ticket) return this.#drop(job, 'it is not signed with the secret, or was altered');
    if (ticket.expires < Date.now()) return this.#drop(job, 'it has expired, or the clocks differ');
    const run = this.runs.join(ticket);
    const outcome = await this.#outcomeOf(job, ticket, run);
    if (!outcome) return;
    const { chunk, caller } = ticket;
    const bytes = connection.signer.sign(resultPurpose(ticket.run, chunk), bytesOf(outcome));
    const notice: ToCaller = { kind: 'done', run: ticket.run, chunk };
    await Promise.all([
      run.store.putResult(chunk, bytes),
      connection.publish(Topic.caller(caller), notice),
    ]);
  }

  async #outcomeOf(job: Job, ticket: Ticket, run: HostedRun): Promise<Outcome | undefined> {
    const name = `chunk ${ticket.chunk} of run ${shortId(ticket.run)}`;
    let loaded;
    try {
      loaded = await run.load(ticket);
    } catch (error) {
      if (error instanceof MissingBytes)
        return this.#drop(job, 'its data is missing or was altered');
      this.worker.log(`Refused ${name}: ${reasonOf(error)}`);
      return { kind: 'failed', reason: reasonOf(error) };
    }
    if (!loaded) return undefined;
    if (job.attemptsStarted <= 1) return this.#run(run, loaded);
    return this.#inTurn(async () => {
      const times = await run.store.countRedo(ticket.chunk);
      const isLast = times >= MOST_TRIES;
      this.worker.log(`${isLast ? 'Gave up' : 'Redoing'} ${name}. Times lost: ${times}.`);
      return isLast ? { kind: 'lost', times, reason: job.failedReason } : this.#run(run, loaded);
    });
  }

  async #run(run: HostedRun, chunk: LoadedChunk): Promise<Outcome | undefined> {
    const answer = await run.run(chunk);
    return answer && { kind: 'answered', message: run.threads.project.describe(answer) };
  }

  #drop({ id }: Job, why: string): undefined {
    // Whoever added the job chose its id.
    this.worker.log(`Dropped job ${JSON.stringify(String(id).slice(0, 60))}, since ${why}.`);
  }
}

function bytesOf(outcome: Outcome): Buffer {
  try {
    const bytes = serialise(outcome);
    if (bytes.length <= MOST_BYTES) return bytes;
    return serialise({ kind: 'too large', bytes: bytes.length } satisfies Outcome);
  } catch (error) {
    return serialise({ kind: 'failed', reason: reasonOf(error) } satisfies Outcome);
  }
}
