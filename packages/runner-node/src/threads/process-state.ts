/** What each thread has for itself, though a program takes it for the process's. */
export interface ProcessState {
  readonly process: Pick<NodeJS.Process, 'argv' | 'execArgv' | 'exitCode'>;
  readonly zone: string | undefined;
  readonly stackTraceLimit: number;
  readonly inspectOptions: object;
  readonly stdout: Terminal;
  readonly stderr: Terminal;
}

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'rows'>;

const terminalOf = ({ isTTY, columns, rows }: Terminal): Terminal => ({ isTTY, columns, rows });

/** Gives a function that gives the calling thread's state, unless that is what it gave last. */
export function watchProcessState(): () => ProcessState | undefined {
  let last: string | undefined;
  return () => {
    const { argv, execArgv, exitCode, env, stdout, stderr } = process;
    const state: ProcessState = {
      process: { argv, execArgv, exitCode },
      zone: env['TZ'],
      stackTraceLimit: Error.stackTraceLimit,
      inspectOptions: { ...process.getBuiltinModule('node:util').inspect.defaultOptions },
      stdout: terminalOf(stdout),
      stderr: terminalOf(stderr),
    };
    const text = JSON.stringify(state);
    if (text === last) return undefined;
    last = text;
    return state;
  };
}

/**
 * A function that makes a {@link ProcessState} a worker's. The variables are shared, but a thread
 * looks at its time zone again only when it writes `TZ` itself.
 */
export const ADOPT_STATE = `(() => {
  let zone;
  return (state) => {
    Object.assign(process, state.process);
    Reflect.set(Error, 'stackTraceLimit', state.stackTraceLimit);
    process.getBuiltinModule('node:util').inspect.defaultOptions = state.inspectOptions;
    if (state.zone !== zone) {
      zone = state.zone;
      const { TZ } = process.env;
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    }
    for (const name of ['stdout', 'stderr']) {
      if (!state[name].isTTY) continue;
      const terminal = process.getBuiltinModule('node:tty').WriteStream.prototype;
      for (const key of Object.keys(terminal)) process[name][key] = terminal[key];
      Object.assign(process[name], state[name]);
    }
  };
})()`;
