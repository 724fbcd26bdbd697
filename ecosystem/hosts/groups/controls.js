/** One small program for each outcome. They test the harness. */
export default ['threads', 'caller', 'refused', 'WRONG'].map((outcome) => ({
  name: `control-${outcome.toLowerCase()}`,
  accepted: [outcome],
  isControl: true,
  command: ['main.js', outcome.toLowerCase()],
  prepare(project) {
    project.copy('control');
    project.install();
  },
}));
