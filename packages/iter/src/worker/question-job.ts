import type { Job, JobPort } from '@pariter/core';
import type { MakeStandIn, Revive } from '@pariter/transfer';
import type { Answer, Question } from '../thread/protocol.js';

/** Answers one question of a capture, before its run has a job here. */
export function questionJob({ question }: Question, port: JobPort, revive: Revive): Job {
  let state: 'new' | 'asked' | 'over' = 'new';
  const send = (answer: Answer): void => {
    if (state !== 'over') port.send(answer, []);
    state = 'over';
  };
  const fail = (error: unknown): void => send({ problem: String(error) });
  return {
    receive() {},
    step() {
      if (state !== 'new') return false;
      state = 'asked';
      new Promise((resolve) => resolve(revive.answer!(question, port.standIns as MakeStandIn)))
        .then((value) => send({ value }))
        .catch(fail);
      return false;
    },
    abort: fail,
    close: () => void (state = 'over'),
  };
}
