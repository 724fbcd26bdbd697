declare module '@bcoe/v8-coverage' {
  type Script = import('node:inspector').Profiler.ScriptCoverage;
  const v8Coverage: { mergeScriptCovs(scripts: readonly Script[]): Script | undefined };
  export default v8Coverage;
}
