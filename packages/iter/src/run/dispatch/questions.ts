import type { Admission } from '@pariter/core';
import { CaptureError, type WorkerQuestion } from '@pariter/transfer';
import type { Answer, Question } from '../../thread/protocol.js';

/** Puts a capture's questions to a worker, each as a job of its own. */
export class Questions {
  readonly #open = new Set<(why: string) => void>();
  #isCancelled = false;

  constructor(private readonly admission: Admission) {}

  ask(question: WorkerQuestion): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const fail = (why: string): void => {
        this.#open.delete(fail);
        reject(new CaptureError(`A worker could not load the callbacks' modules: ${why}`));
      };
      if (this.#isCancelled) return fail('the run is over.');
      this.#open.add(fail);
      const link = this.admission.openJob({ question } satisfies Question, [], {
        message: (message) => {
          const answer = message as Answer;
          link!.close();
          this.#open.delete(fail);
          if ('problem' in answer) fail(answer.problem);
          else resolve(answer.value);
        },
        lost: (error) => fail(error.message),
      });
      if (!link) fail('there is none.');
    });
  }

  /** Rejects what is unanswered, since the links of a run that is over say no more. */
  cancel(): void {
    this.#isCancelled = true;
    for (const fail of this.#open) fail('the run is over.');
  }
}
